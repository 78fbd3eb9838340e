//! Tells text from other files, and turns UTF-16 and UTF-32 into UTF-8.

pub const GZIP_MARK: &[u8] = b"\x1f\x8b";
const UTF8_MARK: &[u8] = "\u{feff}".as_bytes();

/// The first bytes of files that hold text only after another program has opened them.
const CONTAINERS: [(&[u8], &str); 8] = [
    (GZIP_MARK, "compressed with gzip twice; pipe it through `gzip -dc`"),
    (b"\xfd7zXZ\0", "compressed with xz; pipe it through `xz -dc`"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through `zstd -dc`"),
    (b"\x04\x22\x4d\x18", "compressed with lz4; pipe it through `lz4 -dc`"),
    (
        b"PK\x03\x04",
        "a binary zip archive or office document; unpack it, or save it as text: a table as CSV",
    ),
    (b"7z\xbc\xaf\x27\x1c", "a binary 7z archive; unpack it first"),
    (b"\xd0\xcf\x11\xe0", "a binary office document; save it as text: a table as CSV"),
    (b"{\\rtf1\\", "an RTF document; save it as plain text"),
];

#[derive(Clone, Copy)]
pub struct Encoding {
    /// 1 for UTF-8 and legacy code pages alike, since names pass through byte for byte.
    pub unit_bytes: usize,
    big_endian: bool,
}

/// UTF-32 comes first because its little-endian mark begins with that of UTF-16.
const WIDE: [Encoding; 4] = [
    Encoding { unit_bytes: 4, big_endian: false },
    Encoding { unit_bytes: 4, big_endian: true },
    Encoding { unit_bytes: 2, big_endian: false },
    Encoding { unit_bytes: 2, big_endian: true },
];

impl Encoding {
    pub fn detect(head: &[u8]) -> Result<Self, String> {
        if let Some(what) = container(head) {
            return Err(format!("this is {what}"));
        }
        let marked = WIDE.into_iter().find(|wide| wide.units(head).next() == Some(0xfeff));
        let wide = marked.or_else(|| WIDE.into_iter().find(|wide| wide.gives_mostly_ascii(head)));
        wide.map_or_else(
            || refuse_nul(head).map(|()| Self { unit_bytes: 1, big_endian: false }),
            Ok,
        )
    }

    pub fn decode(self, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
        let mut text = if self.unit_bytes == 1 { bytes } else { self.transcode(&bytes)?.into() };
        refuse_nul(&text)?;
        remove_marks(&mut text);
        Ok(text)
    }

    fn units(self, bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> {
        let append = |unit, &byte| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.unit_bytes).map(move |unit| {
            if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) }
        })
    }

    fn gives_mostly_ascii(self, head: &[u8]) -> bool {
        let ascii = self.units(head).filter(|unit| matches!(unit, 0x09..=0x0d | 0x20..=0x7e));
        2 * ascii.count() > self.units(head).len()
    }

    fn transcode(self, bytes: &[u8]) -> Result<String, String> {
        let units = self.units(bytes);
        let text: Option<String> = match self.unit_bytes {
            2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
            _ => units.map(char::from_u32).collect(),
        };
        text.filter(|_| bytes.len().is_multiple_of(self.unit_bytes)).ok_or_else(|| {
            let bits = 8 * self.unit_bytes;
            format!("this is binary, or UTF-{bits} that is damaged or cut short; save it as UTF-8")
        })
    }
}

/// There may be several byte-order marks: a tool that mistakes one for text adds its own in front.
pub fn remove_marks(text: &mut Vec<u8>) {
    let marks = text.chunks(UTF8_MARK.len()).take_while(|&chunk| chunk == UTF8_MARK).count();
    text.drain(..marks * UTF8_MARK.len());
}

fn container(head: &[u8]) -> Option<&'static str> {
    // `BZh` alone could begin an item's name, so the mark of the first block must follow.
    if head.starts_with(b"BZh") && head.get(4..10) == Some(b"1AY&SY") {
        return Some("compressed with bzip2; pipe it through `bzip2 -dc`");
    }
    CONTAINERS.into_iter().find(|(magic, _)| head.starts_with(magic)).map(|(_, what)| what)
}

fn refuse_nul(bytes: &[u8]) -> Result<(), String> {
    if !bytes.contains(&0) {
        return Ok(());
    }
    let before = bytes.iter().take_while(|&&byte| byte != 0);
    let line = 1 + before.filter(|&&byte| byte == b'\n').count();
    Err(nul_on(line))
}

pub fn nul_on(line: usize) -> String {
    format!("this is binary data, not text: line {line} has a NUL byte")
}
