//! Where the bundled theories were in earlier releases. Imports, qualified names and paths from then still work.

/// Each former path, and the present one. A theory keeps its file name, since that qualifies its names.
const MOVES: &[(&str, &str)] = &[
    ("std/cauchy.mlg", "reals/cauchy.mlg"),
    ("std/real_rules.mlg", "reals/real_rules.mlg"),
    ("std/real_laws.mlg", "reals/real_laws.mlg"),
    ("std/real_field.mlg", "reals/real_field.mlg"),
    ("std/real_complete.mlg", "reals/real_complete.mlg"),
    ("std/real_vec.mlg", "reals/real_vec.mlg"),
    ("std/close.mlg", "reals/close.mlg"),
    ("std/real.mlg", "reals/real.mlg"),
    ("std/cont_vec.mlg", "analysis/cont_vec.mlg"),
    ("std/cont.mlg", "analysis/cont.mlg"),
    ("std/curve.mlg", "analysis/curve.mlg"),
    ("std/projection.mlg", "analysis/projection.mlg"),
    ("std/density.mlg", "analysis/density.mlg"),
    ("std/partition.mlg", "analysis/partition.mlg"),
    ("std/tangent.mlg", "analysis/tangent.mlg"),
    ("std/gronwall.mlg", "analysis/gronwall.mlg"),
    ("std/approx_sol.mlg", "ode/approx_sol.mlg"),
    ("std/polygon.mlg", "ode/polygon.mlg"),
    ("std/damped.mlg", "ode/damped.mlg"),
    ("std/defect.mlg", "ode/defect.mlg"),
    ("std/limit.mlg", "ode/limit.mlg"),
    ("std/rat_field.mlg", "ode/rat_field.mlg"),
    ("std/tube.mlg", "ode/tube.mlg"),
    ("std/poly_field.mlg", "ode/poly_field.mlg"),
    ("exact.mlg", "ode/exact.mlg"),
    ("continuation.mlg", "ode/continuation.mlg"),
    ("std/taylor_guess.mlg", "solvers/taylor_guess.mlg"),
    ("std/taylor_model.mlg", "solvers/taylor_model.mlg"),
    ("march.mlg", "solvers/march.mlg"),
    ("taylor.mlg", "solvers/taylor.mlg"),
    ("euler_method.mlg", "solvers/euler_method.mlg"),
    ("journey.mlg", "solvers/journey.mlg"),
    ("solve.mlg", "solvers/solve.mlg"),
];

pub fn present(former: &str) -> Option<&'static str> {
    MOVES.iter().find(|(old, _)| *old == former).map(|(_, new)| *new)
}

pub fn former(present: &str) -> Option<&'static str> {
    MOVES.iter().find(|(_, new)| *new == present).map(|(old, _)| *old)
}
