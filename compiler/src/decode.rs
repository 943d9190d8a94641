//! The bytes of a source file to text, however an editor saved them.

/// What Windows-1252 has at 0x80 to 0x9F. Everywhere else it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Reads UTF-8, UTF-16 or Windows-1252, and drops any byte order mark. The error is the cause, worded to
/// follow the file's name.
pub fn decode_source(mut bytes: Vec<u8>) -> Result<String, String> {
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            Err("it is UTF-32 text; save it as UTF-8".to_owned())
        }
        [0xFF, 0xFE, ..] => utf16(&bytes[2..], u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(&bytes[2..], u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => {
            bytes.drain(..3);
            String::from_utf8(bytes).map_err(|error| {
                let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
                format!("it is marked as UTF-8, but line {line} is not valid UTF-8")
            })
        }
        _ if memchr::memchr(0, &bytes).is_some() => unmarked_utf16(&bytes),
        _ => String::from_utf8(bytes).or_else(|error| windows_1252(error.as_bytes())),
    }
}

/// Code is mostly ASCII, so in UTF-16 most of its zero bytes fall on one side.
fn unmarked_utf16(bytes: &[u8]) -> Result<String, String> {
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let is_evident = |high: usize, low: usize| high * 8 >= bytes.len() && low * 8 < high;
    match (zeros(0), zeros(1)) {
        (even, odd) if is_evident(odd, even) => utf16(bytes, u16::from_le_bytes),
        (even, odd) if is_evident(even, odd) => utf16(bytes, u16::from_be_bytes),
        _ => {
            let line = line_at(bytes, memchr::memchr(0, bytes).unwrap_or(0));
            Err(format!("it is binary data, not text: line {line} has a zero byte"))
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (units, []) = bytes.as_chunks() else {
        return Err("it is UTF-16 text that ends in the middle of a character".to_owned());
    };
    let mut text = String::with_capacity(units.len());
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        let broken = || {
            format!(
                "it is UTF-16 text with a broken character on line {}",
                line_at(text.as_bytes(), text.len())
            )
        };
        text.push(decoded.map_err(|_| broken())?);
    }
    Ok(text)
}

/// Windows-1252 text holds a valid UTF-8 sequence only by rare chance, such as `É”`. Where those outnumber
/// the other accented bytes, two encodings were mixed, and either reading would garble some text.
fn windows_1252(bytes: &[u8]) -> Result<String, String> {
    let sequences: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if sequences >= strays {
        let line = line_at(bytes, bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len()));
        return Err(format!("it mixes UTF-8 with another encoding on line {line}; save it all as UTF-8"));
    }
    let decode = |&byte: &u8| match byte {
        0x80..=0x9F => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    Ok(bytes.iter().map(decode).collect())
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset]);
    1 + ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n')).count()
}
