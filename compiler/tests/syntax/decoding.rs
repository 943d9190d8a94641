use fusor_compiler::decode::decode_source;

const TEXT: &str = "x = 'café €';\r\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    for bytes in [
        TEXT.into(),
        marked.clone().into(),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        b"x = 'caf\xE9 \x80';\r\n".to_vec(),
    ] {
        assert_eq!(decode_source(bytes).as_deref(), Ok(TEXT));
    }
}

#[test]
fn unreadable_files_name_the_cause() {
    for (bytes, cause) in [
        (&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], "it is binary data, not text: line 3 has a zero byte"),
        (b"\xC3\xA9\n\xE9", "it mixes UTF-8 with another encoding on line 2; save it all as UTF-8"),
        (b"\xEF\xBB\xBFa\r\xE9", "it is marked as UTF-8, but line 2 is not valid UTF-8"),
        (b"\xFF\xFEa\0b", "it is UTF-16 text that ends in the middle of a character"),
        (b"\xFF\xFEa\0\0\xD8", "it is UTF-16 text with a broken character on line 1"),
        (b"\xFF\xFE\0\0a\0\0\0", "it is UTF-32 text; save it as UTF-8"),
    ] {
        assert_eq!(decode_source(bytes.to_vec()), Err(cause.to_owned()));
    }
}
