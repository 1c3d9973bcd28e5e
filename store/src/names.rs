//! From a user's name for a policy to a file name that every system allows.

/// The longest stem. Within the usual 255 bytes, it leaves room for a partial file's ending.
const LONGEST: usize = 180;
/// What a longer stem keeps of its start.
const KEPT: usize = 60;

/// Whether Windows keeps this name for a device, with any ending.
pub fn is_device(name: &str) -> bool {
    if let Some(number) = name.strip_prefix("com").or(name.strip_prefix("lpt")) {
        return number.len() == 1 && number.as_bytes()[0].is_ascii_digit();
    }
    matches!(name, "con" | "prn" | "aux" | "nul")
}

/// The 64-bit FNV-1a hash, in hexadecimal. Stored folders are named by it, so it must never change.
pub fn hash(bytes: &[u8]) -> String {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x100_0000_01b3;
    let mut hash = OFFSET_BASIS;
    for &byte in bytes {
        hash = (hash ^ u64::from(byte)).wrapping_mul(PRIME);
    }
    format!("{hash:016x}")
}

/// Spells each unsafe byte as `+` and its code. Capitals are among them, since some file systems
/// ignore letter case, and so is the first letter of a device's name.
pub fn file_stem(name: &str) -> String {
    let mut stem = String::new();
    for (index, byte) in name.bytes().enumerate() {
        let is_safe = matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
        let starts_device = index == 0 && is_device(name);
        if is_safe && !starts_device {
            stem.push(char::from(byte));
        } else {
            stem += &format!("+{byte:02x}");
        }
    }
    if stem.len() > LONGEST {
        return format!("{}++{}", &stem[..KEPT], hash(name.as_bytes()));
    }
    stem
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_folders_keep_their_names() {
        let stems = ["con", "lpt1", "CON", "cone", "com10", "my é"].map(file_stem);
        assert_eq!(stems, ["+63on", "+6cpt1", "+43+4f+4e", "cone", "com10", "my+20+c3+a9"]);
        assert_eq!(file_stem(&"я".repeat(30)), "+d1+8f".repeat(30));
        // FNV's own test vector.
        assert_eq!(hash(b"foobar"), "85944171f73967e8");
    }
}
