//! The protocol's names for documents. A crate for URLs would bring Unicode's tables for host names into every build.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_');

/// As the editor wrote it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Uri(pub String);

impl Uri {
    /// `path` is absolute.
    pub fn of_file(path: &Path) -> Self {
        if !cfg!(windows) {
            return Self(format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)));
        }
        let path = path.to_string_lossy().replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
        let start = if path.starts_with("//") { "" } else { "///" };
        Self(format!("file:{start}{}", percent_encode(path.as_bytes(), ESCAPED)))
    }

    /// The file that it names, if it names one.
    pub fn path(&self) -> Option<PathBuf> {
        let (_, rest) = self.0.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
        let rest = rest.split(['?', '#']).next()?;
        let (host, path) = match rest.strip_prefix("//") {
            Some(rest) => rest.split_at(rest.find('/')?),
            None => ("", rest),
        };
        file(Some(host).filter(|host| !["", "localhost"].contains(host)), percent_decode_str(path).collect())
    }
}

#[cfg(unix)]
fn file(host: Option<&str>, path: Vec<u8>) -> Option<PathBuf> {
    use std::{ffi::OsString, os::unix::ffi::OsStringExt};
    host.is_none().then(|| OsString::from_vec(path).into())
}

#[cfg(not(unix))]
fn file(host: Option<&str>, path: Vec<u8>) -> Option<PathBuf> {
    let path = String::from_utf8(path).ok()?.replace('/', r"\");
    Some(host.map_or(path.trim_start_matches('\\').to_owned(), |host| format!(r"\\{host}{path}")).into())
}

#[cfg(all(test, unix))]
mod tests {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    use super::*;

    #[test]
    fn a_path_comes_back_whatever_its_bytes() {
        let path = Path::new(OsStr::from_bytes(b"/a b/100%/\xc3\xa4#?\xff.mlg"));
        assert_eq!(Uri::of_file(path).0, "file:///a%20b/100%25/%C3%A4%23%3F%FF.mlg");
        assert_eq!(Uri::of_file(path).path().as_deref(), Some(path));
    }

    #[test]
    fn only_a_local_file_has_a_path() {
        let path = |text: &str| Uri(text.to_owned()).path();
        for local in ["file:///ä b.mlg", "file:/%c3%a4%20b.mlg", "FILE://localhost/ä%20b.mlg#top"] {
            assert_eq!(path(local), Some("/ä b.mlg".into()), "{local}");
        }
        assert_eq!([path("untitled:Untitled-1"), path("file://elsewhere/a.mlg"), path("a.mlg")], [None, None, None]);
    }
}
