(* The programs of programs.mlg under vm_compute. Numbers are machine words or BigZ, which are Coq's fastest.
   The benchmark times the tactics whose names start with Run, which print nothing. *)
Require Import List ZArith Uint63.
From Bignums Require Import BigZ.
Import ListNotations.

Ltac normalise term := let normal := eval vm_compute in term in idtac.

Fixpoint merge (xs : list int) : list int -> list int :=
  fix inner ys :=
    match xs, ys with
    | [], _ => ys
    | _, [] => xs
    | x :: xs', y :: ys' => if (x <=? y)%uint63 then x :: merge xs' ys else y :: inner ys'
    end.
Fixpoint alternate (xs : list int) := match xs with x :: _ :: rest => x :: alternate rest | _ => xs end.
Fixpoint sort (fuel : nat) (xs : list int) :=
  match fuel with
  | O => xs
  | S fuel => if Nat.leb (length xs) 1 then xs else merge (sort fuel (alternate xs)) (sort fuel (alternate (tl xs)))
  end.
Fixpoint scrambled (n : nat) (seed : int) :=
  match n with O => [] | S n => seed :: scrambled n ((seed * 75 + 74) mod 65537)%uint63 end.
Fixpoint sorted_from (x : int) (xs : list int) :=
  match xs with [] => true | y :: ys => if (x <=? y)%uint63 then sorted_from y ys else false end.
(* The argument keeps Coq from remembering the value. *)
Definition sorting seed := sorted_from 0 (sort 20 (scrambled (100 * 100) seed)).
Ltac RunSorting := normalise (sorting 1).

Open Scope bigZ_scope.
Fixpoint bezout (fuel : nat) (n m : bigZ) : bigZ * bigZ * bigZ :=
  match fuel with
  | O => (0, 0, 0)
  | S fuel =>
      if m =? 0 then (n, 1, 0)
      else let q := n / m in let '(d, x, y) := bezout fuel m (n - q * m) in (d, y, x - q * y)
  end.
Fixpoint gcd_sum (n : nat) : bigZ :=
  match n with O => 0 | S n => fst (fst (bezout 4000 (3 ^ 2095 + BigZ.of_Z (Z.of_nat n)) (7 ^ 1183))) + gcd_sum n end.
Ltac RunGcds := normalise (gcd_sum 20).

(* The bracket at step n starts at c / 2^(n + 2); one squaring decides which half comes next. *)
Definition halve '((c, n) : bigZ * bigZ) :=
  let middle := c + 2 in
  let value := middle * middle - BigZ.shiftl 2 (2 * n + 4) in
  let margin := BigZ.shiftl 1 (n + 2) in
  (if margin <? value then 2 * c else if value <? - margin then 2 * middle else 2 * (c + 1), n + 1).
Definition root := let '(c, n) := N.iter 33221 halve (4, 0) in BigZ.shiftr (c * 1000) (n + 2).
(* This takes minutes, so it is stopped early. *)
Ltac RunRoot := try timeout 20 (normalise root).
Close Scope bigZ_scope.

Definition twice {A} (f : A -> A) x := f (f x).
Fixpoint doubled {A} (n : nat) (f : A -> A) := match n with O => f | S n => twice (doubled n f) end.
Ltac RunNumeral := normalise (fun (f : nat -> nat) x => doubled 17 f x).

Fixpoint full {A} (n : nat) (node : A -> A -> A) leaf := match n with O => leaf | S n => node (full n node leaf) (full n node leaf) end.
Ltac RunTree := normalise (fun (node : nat -> nat -> nat) leaf => full 16 node leaf).
