//! What the scripts do for the program: `host` in `web/page.js`, and part of it in `web/worker.js`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    pub(super) fn panicked(cause: &str);
    pub fn entropy() -> u32;
    pub fn cores() -> usize;
    /// As much as the browser admits to.
    pub fn memory_bytes() -> f64;

    pub(super) fn download(name: &str, bytes: &[u8]);
    /// The files that the user picks arrive as dropped ones do.
    pub fn pick_files();
    pub(super) fn read_stored(name: &str) -> Option<String>;
    pub(super) fn store(name: &str, text: &str);

    /// Returns whether the browser has allowed it.
    pub fn open_tab(address: &str) -> bool;
    pub fn set_fullscreen(is_on: bool);
    pub fn graphics_lost(cause: &str);
    pub fn download_unreadable_session();

    /// `on_news` gets the bytes of an answer, or the text of a failure, or nothing if the worker has vanished.
    pub(super) fn start_worker(name: &str, on_news: &Closure<dyn FnMut(JsValue)>) -> u32;
    pub(super) fn send_to_worker(number: u32, orders: &[u8]);
    pub(super) fn end_worker(number: u32);

    /// Only a worker can read.
    pub(super) fn read_board(board: u32, place: usize) -> f64;
    pub(super) fn write_board(board: u32, place: usize, value: f64);
}
