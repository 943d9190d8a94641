//! The two old stream ciphers. Each undoes itself, and neither is secure.

use fusor_vm::text::utf16;

/// A shift register of the CFMX_COMPAT cipher.
struct Register {
    state: u32,
    taps: u32,
    /// The bits that are set after a 1 is read, and cleared after a 0.
    top: u32,
}

impl Register {
    /// A 1 is not shifted out, unlike in a textbook register. Existing ciphertext depends on that.
    fn step(&mut self) -> bool {
        let bit = self.state & 1 == 1;
        self.state = if bit { (self.state ^ self.taps) | self.top } else { self.state >> 1 & !self.top };
        bit
    }
}

/// An alternating step generator, of which only the fifth to eighth characters of the key decide the start.
pub fn cfmx_compat(key: &str, data: &mut [u8]) {
    let key: Vec<u16> = utf16::encode(key).take(8).collect();
    let seed = key.iter().cycle().skip(4).take(4).fold(0, |seed, &unit| seed << 8 | u32::from(unit));
    let register =
        |unseeded, taps, top| Register { state: if seed == 0 { unseeded } else { seed }, taps, top };
    let mut clock = register(0x1357_9BDF, 0x4000_0031, 0x8000_0000);
    let mut sources =
        [register(0xFDB9_7531, 0x0800_0001, 0xF000_0000), register(0x2468_ACE0, 0x2000_0010, 0xC000_0000)];
    for byte in data {
        let mut bits = sources.each_ref().map(|source| source.state & 1 == 1);
        *byte ^= (0..8).fold(0, |mask, _| {
            let chosen = usize::from(clock.step());
            bits[chosen] = sources[chosen].step();
            mask << 1 | u8::from(bits[0] ^ bits[1])
        });
    }
}

/// `key` is not empty.
pub fn rc4(key: &[u8], data: &mut [u8]) {
    let mut state: [u8; 256] = std::array::from_fn(|index| index as u8);
    let mut other = 0;
    for (index, byte) in (0..256).zip(key.iter().cycle()) {
        other = (other + usize::from(state[index]) + usize::from(*byte)) % 256;
        state.swap(index, other);
    }
    other = 0;
    for (index, byte) in (0..256).cycle().skip(1).zip(data) {
        other = (other + usize::from(state[index])) % 256;
        state.swap(index, other);
        *byte ^= state[usize::from(state[index].wrapping_add(state[other]))];
    }
}
