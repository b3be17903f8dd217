//! A browser's files. What the user has dropped or picked can be read, and what is written is downloaded. Only
//! the folder of preferences stays in the browser.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    io::{self, Cursor, Read, Write},
    path::{Path, PathBuf},
    rc::Rc,
};

use super::page;

/// No name of a dropped file begins so.
pub const STORED_FOLDER: &str = "/stored";

thread_local! {
    static RECEIVED: RefCell<BTreeMap<PathBuf, Rc<[u8]>>> = RefCell::default();
}

/// In place of the earlier ones. A document can name a start file that comes with it.
pub fn receive(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) {
    RECEIVED.set(files.into_iter().map(|(path, bytes)| (path, bytes.into())).collect());
}

fn contents(path: &Path) -> io::Result<Rc<[u8]>> {
    let found = if path.starts_with(STORED_FOLDER) {
        page::read_stored(&path.to_string_lossy()).map(|text| text.into_bytes().into())
    } else {
        // A file from the desktop names its start file with folders, of either system.
        let name = path.to_str().and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or_default();
        RECEIVED.with_borrow(|files| files.get(Path::new(name)).cloned())
    };
    let advice = "a browser reads only the files that it is given; open or drop them together";
    found.ok_or_else(|| io::Error::other(advice))
}

pub fn exists(path: &Path) -> bool {
    contents(path).is_ok()
}

pub fn length(path: &Path) -> io::Result<Option<u64>> {
    Ok(Some(contents(path)?.len() as u64))
}

pub fn reader(path: &Path) -> io::Result<impl Read + use<>> {
    contents(path).map(Cursor::new)
}

pub fn create_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Dropping it leaves no trace.
pub struct AtomicFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(Self { path: path.to_owned(), bytes: Vec::new() })
    }

    pub fn commit(self) -> io::Result<()> {
        let name = self.path.to_string_lossy();
        if self.path.starts_with(STORED_FOLDER) {
            page::store(&name, &String::from_utf8_lossy(&self.bytes));
        } else {
            page::download(&name, &self.bytes);
        }
        Ok(())
    }

    /// A download never replaces a file.
    pub fn commit_if_new(self) -> io::Result<()> {
        self.commit()
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
