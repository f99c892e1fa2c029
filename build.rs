//! Tells cargo of the embedded shims, and gives the Windows program its icon and its manifest.

fn main() {
    // They are embedded as a whole folder, in which cargo would not notice a new file.
    println!("cargo::rerun-if-changed=assets/hosts");
    #[cfg(feature = "app")]
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        println!("cargo::rerun-if-changed=assets/windows");
        let mut resource = winresource::WindowsResource::new();
        resource.set_icon("assets/windows/vpanel.ico").set_manifest_file("assets/windows/vpanel.manifest");
        if let Err(cause) = resource.compile() {
            println!(
                "cargo::warning=vpanel.exe gets no icon and no manifest, for want of a resource compiler: {cause}"
            );
        }
    }
}
