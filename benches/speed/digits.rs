//! Decimals of reals against mpmath, both without start-up, and the whole of `mlr digits`.

use std::time::Instant;

use mlr::Numerals;

use crate::{
    programs::with_theory,
    timing::{Bench, Timing, fastest, in_project, row},
};

pub fn all(bench: &Bench) {
    let numbers: Vec<(String, String)> = serde_json::from_str(include_str!("../../tests/digits.json")).unwrap();
    let peer = |term: &str, places: u32| {
        bench.reported(&["python3", &in_project("benches/baselines/digits.py"), term, &places.to_string()])
    };
    with_theory("theories/analysis/elementary.mlg", |theory| {
        for (places, (term, _)) in [1000, 10_000].into_iter().flat_map(|it| numbers.iter().map(move |row| (it, row))) {
            let own = || {
                let (bits, start) = ((places * 10 / 3 + 32).to_string(), Instant::now());
                let output = theory.run("RealApprox", &[term, &bits], Numerals::Decimals(places)).unwrap().value;
                Some(Timing { seconds: start.elapsed().as_secs_f64(), megabytes: None, output })
            };
            let [ours, theirs] = fastest([&own, &|| peer(term, places)]);
            if let (Some(ours), Some(theirs)) = (&ours, &theirs) {
                assert_eq!(theirs.output.split(' ').next(), Some(&*ours.output), "{term}");
            }
            row(&format!("`{term}`, {places} places"), &ours, "mpmath", &theirs);
        }
    });
    let script = in_project("benches/baselines/digits.py");
    let [remembered, fresh, theirs] = fastest([
        &|| bench.mlr(&["digits", "Pi", "1000"]),
        &|| bench.mlr(&["digits", "Pi", "1000", "--fresh"]),
        &|| bench.once(&["python3", &script, "Pi", "1000"]),
    ]);
    row("`mlr digits Pi 1000`", &remembered, "Python and mpmath", &theirs);
    row("the same with `--fresh`", &fresh, "Python and mpmath", &theirs);
}
