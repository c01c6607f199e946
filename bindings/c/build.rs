fn main() {
    // Without this a program on macOS looks for the library only where it was built.
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libperlin.dylib");
    }
}
