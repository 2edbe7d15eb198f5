//! Compiles the bridge to Clp, with the headers and flags that Clp itself was built with.

use coin_build_tools::coinbuilder;

const BRIDGE: &str = "src/clp.cpp";

fn main() {
    println!("cargo:rerun-if-changed={BRIDGE}");
    let (includes, flags) = coinbuilder::get_metadata_from("Clp");
    let mut builder = coinbuilder::init_builder();
    for flag in flags {
        builder.define(&format!("COIN_HAS_{flag}"), None);
    }
    builder.includes(includes).file(BRIDGE).compile("simatrix_clp");
}
