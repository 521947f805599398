//! Compiles `bridge.cpp` against the headers of the solver that `cbc-src` builds.

use coin_build_tools::coinbuilder;

fn main() {
    const SOURCE: &str = "src/solver/coin/bridge.cpp";
    println!("cargo:rerun-if-changed={SOURCE}");
    let (includes, flags) = coinbuilder::get_metadata_from("Cbc");
    let mut build = coinbuilder::init_builder();
    for flag in flags {
        build.define(&format!("COIN_HAS_{flag}"), None);
    }
    build.includes(includes).file(SOURCE).compile("bridge");
}
