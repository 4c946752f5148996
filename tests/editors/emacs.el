;;; Drives `mlg-mode' and Eglot on the files that `editor.rs' writes.  -*- lexical-binding: t -*-

(defun expect (found wanted)
  (unless (equal found wanted) (error "Wanted %S, found %S" wanted found)))

(defun becomes (look wanted)
  (let ((deadline (+ (float-time) 120)))
    (while (and (not (equal (funcall look) wanted)) (< (float-time) deadline))
      (accept-process-output nil 0.02)))
  (expect (funcall look) wanted))

;; Batch mode has no command loop, and is never idle.
(defun after-command ()
  (run-hooks 'post-command-hook))

(defun go (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0))
  (after-command))

(defun change (old new)
  (go old)
  (delete-char (length old))
  (save-excursion (insert new))
  (eglot--signal-textDocument/didChange)
  (after-command))

(defun errors ()
  (flymake-start)
  (mapcar (lambda (it) (buffer-substring-no-properties (flymake-diagnostic-beg it) (flymake-diagnostic-end it)))
          (flymake-diagnostics)))

(defun goals ()
  (with-current-buffer "*mlg goals*" (buffer-string)))

(defun shown-values ()
  (mapcan (lambda (it)
            (when (overlay-get it 'mlg-value)
              (list (line-number-at-pos (overlay-end it)) (overlay-get it 'after-string))))
          (overlays-in (point-min) (point-max))))

(defun face-of (text)
  (go text)
  (get-text-property (point) 'face))

(defconst folder default-directory)
(setq eglot-sync-connect 120 eglot-connect-timeout 120 jsonrpc-default-request-timeout 120
      eglot-confirm-server-initiated-edits nil eglot-confirm-server-edits nil create-lockfiles nil)
(add-hook 'mlg-mode-hook #'eglot-ensure)

;; Words, comments and brackets.
(with-temp-buffer
  (insert-file-contents "words.txt")
  (mlg-mode)
  (font-lock-ensure)
  (while (not (eobp))
    (unless (get-text-property (point) 'face) (error "`%s' is not highlighted" (thing-at-point 'symbol)))
    (forward-line))
  (erase-buffer)
  (insert "def F' := {[all' x_in 𝛼’≤n/2 // it's ) \"\n 'a]} qed")
  (font-lock-ensure)
  (expect (mapcar #'face-of '("F'" "all'" "in " "/2" "it's" "'a" "qed"))
          '(font-lock-function-name-face nil nil nil font-lock-comment-face font-lock-type-face font-lock-keyword-face))
  (expect (mapcar (lambda (it) (go it) (thing-at-point 'symbol t)) '("all" "_in" "𝛼" "n/")) '("all'" "x_in" "𝛼’" "n"))
  (go "{")
  (forward-sexp)
  (expect (buffer-substring (point) (point-max)) " qed")
  (comment-line 1)
  (expect (buffer-substring (line-beginning-position) (point-max)) " // 'a]} qed"))

;; Answers.
(find-file "my café/app/main.mlg")
(after-command)
(expect (project-root (eglot--project (eglot-current-server))) (expand-file-name "my café/" folder))
(expect (project-current) nil)
(becomes #'errors '("Missing"))
(becomes #'shown-values '(6 "  = 42"))
(go "ngth")
(pcase-let ((`(,start ,_end ,table . ,_) (eglot-completion-at-point)))
  (expect (buffer-substring start (point)) "Le")
  (expect (car (member "LengthAppend" (all-completions "Le" table))) "LengthAppend"))

;; The goal window.
(mlg-goals)
(go "assume")
(becomes #'goals "⊢ all 𝛼 : nat. 𝛼 <= Twice 𝛼")
(go "arith")
(becomes #'goals "𝛼 : nat\nSame' : 𝛼 = 𝛼\n⊢ 𝛼 <= Twice 𝛼")
(go "import")
(becomes #'goals "Point is not in a proof.")
(change "Missing" "1")
(becomes #'errors nil)

;; Across files.
(go "Twice 21")
(expect (length (xref-backend-references 'eglot "Twice")) 4)
(xref-find-definitions (xref-backend-identifier-at-point 'eglot))
(expect (list (buffer-name) (line-number-at-pos)) '("base.mlg" 2))
(change "n + n" "0")
(switch-to-buffer "main.mlg")
(becomes #'errors '("arith"))
(becomes #'shown-values '(6 "  = 0"))
(go "Twice 𝛼")
(eglot-rename "Double")
(go "all 𝛼 : nat. 𝛼 <= Double 𝛼")
(with-current-buffer "base.mlg" (go "def Double (n"))

;; A slow proof.
(find-file (expand-file-name "slow.mlg" folder))
(go "arith; qed")
(becomes #'goals "Checking…")
(let (sent)
  (advice-add 'jsonrpc-notify :before (lambda (_server method &rest _) (push method sent)))
  (go "arith;\n")
  (becomes #'goals "⊢ all b n : nat. n < b -> n < b + 1")
  (expect (car (memq :$/cancelRequest sent)) :$/cancelRequest))
(mlg-goals)
(expect (get-buffer-window "*mlg goals*") nil)

(eglot-shutdown-all)
(princ "passed")
