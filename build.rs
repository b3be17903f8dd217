//! Gives the Windows program its icon and its version.

fn main() {
    println!("cargo::rerun-if-changed=assets/icon.ico");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        let mut resources = winresource::WindowsResource::new();
        resources.set_icon("assets/icon.ico").set("FileDescription", "dipolab");
        // A program is still of use without them, as when it is only checked from another system.
        if let Err(cause) = resources.compile() {
            println!("cargo::warning=the program gets no icon: {cause}");
        }
    }
}
