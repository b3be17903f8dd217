//! The system's file dialog.

use std::path::PathBuf;

/// Opens it, to save a file if there is a `suggestion` for its name. Call this on the main thread, as macOS
/// demands, and the function that it returns, which waits for the answer, on another.
#[cfg(not(target_family = "wasm"))]
pub fn ask_for_file(
    title: &str,
    extensions: &[&str],
    suggestion: Option<String>,
) -> impl FnOnce() -> Option<PathBuf> + Send + use<> {
    let dialog = rfd::AsyncFileDialog::new().set_title(title);
    let filtered = dialog.clone().add_filter(extensions.join(", "), extensions);
    let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match suggestion {
        Some(name) => Box::pin(filtered.set_file_name(name).save_file()),
        // A file to read is known by its content, whatever its name. On macOS filters add up, and "*" is none.
        None if cfg!(target_os = "macos") => Box::pin(dialog.pick_file()),
        None => Box::pin(filtered.add_filter("All files", &["*"]).pick_file()),
    };
    || pollster::block_on(answer).map(|file: rfd::FileHandle| file.path().to_owned())
}

/// A file to save is downloaded under the suggested name. One to read comes later, as if it had been dropped.
#[cfg(target_family = "wasm")]
pub fn ask_for_file(
    _title: &str,
    _extensions: &[&str],
    suggestion: Option<String>,
) -> impl FnOnce() -> Option<PathBuf> + Send + use<> {
    if suggestion.is_none() {
        super::web::page::pick_files();
    }
    || suggestion.map(PathBuf::from)
}
