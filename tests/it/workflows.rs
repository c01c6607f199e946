//! The workflows cannot run here, so these hold them to what they are known to need.

use crate::common::*;

fn workflow(name: &str) -> Option<String> {
    // They are no part of the package's archive, which has no scripts either.
    project("scripts")
        .exists()
        .then(|| std::fs::read_to_string(project(".github/workflows").join(name)).unwrap())
}

#[test]
fn the_container_has_our_rust_and_trusts_the_checkout() {
    let Some(ci) = workflow("ci.yml") else { return };
    assert!(ci.contains(concat!("container: rust:", env!("CARGO_PKG_RUST_VERSION"), "-")));
    assert!(ci.find("setup-node").unwrap() < ci.find("run: .ci/run").unwrap());
    assert!(ci.find("safe.directory").unwrap() < ci.find("run: .ci/run").unwrap());
}

#[test]
fn no_runner_or_action_is_one_that_is_being_removed() {
    // The first major version of each that runs on Node 24.
    let oldest = [
        ("checkout", 5),
        ("setup-node", 5),
        ("setup-python", 6),
        ("upload-pages-artifact", 5),
        ("deploy-pages", 5),
    ];
    for text in ["ci.yml", "release.yml"].into_iter().filter_map(workflow) {
        assert!(!text.contains("ubuntu-22.04"));
        for (action, version) in
            text.lines().filter_map(|line| line.split_once("uses: actions/")?.1.split_once("@v"))
        {
            let (_, least) = oldest.iter().find(|(name, _)| *name == action).expect(action);
            assert!(version.parse::<u32>().unwrap() >= *least, "{action}");
        }
    }
}
