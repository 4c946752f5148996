(* lra does not know abs, min and max, so each is split into its cases first. *)
Ltac name_it term cases := let v := fresh "v" in pose proof cases; set (v := term) in *; clearbody v.
Lemma abs_cases x : (0 <= x /\ Qabs x == x) \/ (x <= 0 /\ Qabs x == - x).
Proof. destruct (Qlt_le_dec x 0); [right | left]; split; try lra; [apply Qabs_neg | apply Qabs_pos]; lra. Qed.
Ltac split_cases := repeat match goal with
  | _ : context [Qabs ?x] |- _ => name_it (Qabs x) (abs_cases x)
  | _ : context [Qmin ?x ?y] |- _ => name_it (Qmin x y) (Q.min_spec x y)
  | _ : context [Qmax ?x ?y] |- _ => name_it (Qmax x y) (Q.max_spec x y)
  | |- context [Qabs ?x] => name_it (Qabs x) (abs_cases x)
  | |- context [Qmin ?x ?y] => name_it (Qmin x y) (Q.min_spec x y)
  | |- context [Qmax ?x ?y] => name_it (Qmax x y) (Q.max_spec x y)
  end.
Ltac Zify.zify_post_hook ::= Z.div_mod_to_equations.
