//! Block ciphers and their modes.

use crate::prelude::*;
use cipher::consts::{U8, U16};
use cipher::generic_array::{ArrayLength, GenericArray};
use cipher::inout::InOutBuf;
use cipher::{
    AsyncStreamCipher, BlockCipher, BlockDecrypt, BlockDecryptMut, BlockEncrypt, BlockEncryptMut,
    InnerIvInit, KeyInit, StreamCipherCore,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Encrypt,
    Decrypt,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Ecb,
    Cbc,
    Pcbc,
    Cfb,
    Cfb8,
    Ofb,
    Ctr,
}

impl Mode {
    pub fn needs_whole_blocks(self) -> bool {
        matches!(self, Self::Ecb | Self::Cbc | Self::Pcbc)
    }
}

pub trait BlockLen: ArrayLength<u8> {}

impl BlockLen for U8 {}

impl BlockLen for U16 {}

type Transform<N> = dyn Fn(Direction, &mut GenericArray<u8, N>);

/// Any cipher with blocks of `N` bytes, so that each mode is compiled twice and not once for every cipher.
pub struct Keyed<N: BlockLen>(Box<Transform<N>>);

impl<N: BlockLen> BlockCipher for Keyed<N> {}

cipher::impl_simple_block_encdec!(
    <N: BlockLen> Keyed, N, keyed, block,
    encrypt: { keyed.apply(Direction::Encrypt, block.reborrow()) }
    decrypt: { keyed.apply(Direction::Decrypt, block.reborrow()) }
);

impl<N: BlockLen> Keyed<N> {
    fn new<C: KeyInit + BlockEncrypt<BlockSize = N> + BlockDecrypt + 'static>(key: &[u8]) -> Option<Self> {
        let cipher = C::new_from_slice(key).ok()?;
        Some(Self(Box::new(move |direction, block| match direction {
            Direction::Encrypt => cipher.encrypt_block(block),
            Direction::Decrypt => cipher.decrypt_block(block),
        })))
    }

    fn apply(&self, direction: Direction, mut block: cipher::inout::InOut<GenericArray<u8, N>>) {
        *block.get_out() = block.clone_in();
        self.0(direction, block.get_out());
    }

    fn run<Counter>(self, mode: Mode, direction: Direction, iv: &[u8], data: &mut [u8])
    where
        Counter: InnerIvInit<Inner = Self, IvSize = N> + StreamCipherCore,
    {
        use Direction::{Decrypt, Encrypt};
        let (iv, data) = (|| GenericArray::from_slice(iv), InOutBuf::from(data));
        match (mode, direction) {
            (Mode::Ecb, Encrypt) => self.encrypt_blocks_inout(data.into_chunks().0),
            (Mode::Ecb, Decrypt) => self.decrypt_blocks_inout(data.into_chunks().0),
            (Mode::Cbc, Encrypt) => {
                cbc::Encryptor::inner_iv_init(self, iv()).encrypt_blocks_inout_mut(data.into_chunks().0)
            }
            (Mode::Cbc, Decrypt) => {
                cbc::Decryptor::inner_iv_init(self, iv()).decrypt_blocks_inout_mut(data.into_chunks().0)
            }
            (Mode::Pcbc, Encrypt) => {
                pcbc::Encryptor::inner_iv_init(self, iv()).encrypt_blocks_inout_mut(data.into_chunks().0)
            }
            (Mode::Pcbc, Decrypt) => {
                pcbc::Decryptor::inner_iv_init(self, iv()).decrypt_blocks_inout_mut(data.into_chunks().0)
            }
            (Mode::Cfb, Encrypt) => cfb_mode::Encryptor::inner_iv_init(self, iv()).encrypt_inout(data),
            (Mode::Cfb, Decrypt) => cfb_mode::Decryptor::inner_iv_init(self, iv()).decrypt_inout(data),
            (Mode::Cfb8, Encrypt) => cfb8::Encryptor::inner_iv_init(self, iv()).encrypt_inout(data),
            (Mode::Cfb8, Decrypt) => cfb8::Decryptor::inner_iv_init(self, iv()).decrypt_inout(data),
            (Mode::Ofb, _) => apply_stream(ofb::OfbCore::inner_iv_init(self, iv()), data),
            (Mode::Ctr, _) => apply_stream(Counter::inner_iv_init(self, iv()), data),
        }
    }
}

fn apply_stream<S: StreamCipherCore>(mut stream: S, data: InOutBuf<u8>) {
    let (blocks, mut tail) = data.into_chunks();
    stream.apply_keystream_blocks_inout(blocks);
    let mut last = cipher::Block::<S>::default();
    stream.write_keystream_block(&mut last);
    tail.xor_in2out(&last[..tail.len()]);
}

pub enum Cipher {
    Narrow(Keyed<U8>),
    Wide(Keyed<U16>),
}

impl Cipher {
    pub fn new(name: &str, key: &[u8]) -> Result<Self> {
        let cipher = match (name.to_ascii_lowercase().as_str(), key.len()) {
            ("aes", 16) => Keyed::new::<aes::Aes128>(key).map(Self::Wide),
            ("aes", 24) => Keyed::new::<aes::Aes192>(key).map(Self::Wide),
            ("aes", _) => Keyed::new::<aes::Aes256>(key).map(Self::Wide),
            ("des", _) => Keyed::new::<des::Des>(key).map(Self::Narrow),
            ("desede" | "tripledes", _) => Keyed::new::<des::TdesEde3>(key).map(Self::Narrow),
            ("blowfish", _) => Keyed::new::<blowfish::Blowfish>(key).map(Self::Narrow),
            _ => return Err(super::unknown_algorithm(name)),
        };
        cipher.ok_or_else(|| wrong_key(name, key))
    }

    pub fn block_len(&self) -> usize {
        match self {
            Self::Narrow(_) => 8,
            Self::Wide(_) => 16,
        }
    }

    /// `iv` is one block, unless the mode is ECB.
    pub fn run(self, mode: Mode, direction: Direction, iv: &[u8], data: &mut [u8]) {
        match self {
            Self::Narrow(it) => it.run::<ctr::CtrCore<_, ctr::flavors::Ctr64BE>>(mode, direction, iv, data),
            Self::Wide(it) => it.run::<ctr::CtrCore<_, ctr::flavors::Ctr128BE>>(mode, direction, iv, data),
        }
    }
}

pub fn wrong_key(name: &str, key: &[u8]) -> Error {
    Error::new("java.lang.RuntimeException", format!("[{name}] takes no key of {} bytes", key.len()))
        .with_detail("A key is Base64 text, such as generateSecretKey returns.")
}
