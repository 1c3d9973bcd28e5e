//! A Rust file's code as a list of words and marks.

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// The words and marks of a file's code, without its comments, its strings and its unit tests.
pub fn tokens(text: &str) -> Vec<String> {
    let mut rest = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if rest.starts_with("//") {
            length = rest.find('\n').unwrap_or(rest.len());
        } else if rest.starts_with("r#\"") {
            length = rest.find("\"#").unwrap() + 2;
        } else if rest.starts_with("'\"'") {
            length = 3;
        } else if first == '"' {
            length = string_length(rest);
        } else if !first.is_whitespace() {
            if is_word(rest) {
                length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap();
            } else if rest.starts_with("::") || rest.starts_with("..") {
                length = 2;
            }
            tokens.push(rest[..length].to_string());
        }
        rest = &rest[length..];
    }
    tokens
}

/// The bytes of the string that starts `text`, with its quotes.
fn string_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut index = 1;
    while bytes[index] != b'"' {
        index += if bytes[index] == b'\\' { 2 } else { 1 };
    }
    index + 1
}
