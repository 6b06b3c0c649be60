use super::simulation::{SAMPLE_RATE, section};
use super::*;

fn simulated() -> Imprint {
    Imprint::learn("Built-in", &section(196.0, 13.0, 11.0), SAMPLE_RATE).unwrap()
}

#[test]
#[ignore = "rewrites the built-in imprint, which changes the sound of saved projects"]
fn write_the_built_in_imprint() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/dsp/imprint/built-in.imprint"
    );
    std::fs::write(path, simulated().to_bytes()).unwrap();
}
