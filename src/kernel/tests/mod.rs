//! Each check of the kernel refuses something, beside a near twin that it accepts.

/// Each row gives `check` an argument that it accepts, then one that it refuses with the error shown.
macro_rules! twins {
    ($check:expr; $($good:expr, $bad:expr => $error:pat),+ $(,)?) => {$(
        let (good, bad) = ($check($good).map(drop), $check($bad).map(drop));
        assert!(good.is_ok(), "{}: {good:?}", stringify!($good));
        assert!(matches!(bad, Err($error)), "{}: {bad:?}", stringify!($bad));
    )+};
}
pub(crate) use twins;

mod algebras;
mod arithmetic;
pub mod build;
mod coinduction;
mod constants;
mod content;
mod corecursion;
mod evaluation;
mod observation;
mod predicates;
mod proofs;
pub mod random;
mod realizability;
mod typing;
