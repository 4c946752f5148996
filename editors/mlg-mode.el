;;; mlg-mode.el --- Edit the theories of the proof checker mlr  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A major mode for .mlg files.  With Eglot it shows the values of `eval'
;; declarations, and `mlg-goals' shows the goals at point.

;;; Code:

(require 'eglot)

(defgroup mlg nil "Theories of the proof checker mlr." :group 'languages)

(defcustom mlg-program "mlr" "The name or path of the mlr program." :type 'string)

;;;; Words

(defvar mlg-mode-syntax-table
  (let ((table (make-syntax-table)))
    (mapc (lambda (sign) (modify-syntax-entry sign "." table)) "+-*#=<>&|!?@:$%\"\\∀∃→↔∧∨¬≤≥≠⇒−")
    (mapc (lambda (mark) (modify-syntax-entry mark "_" table)) "_'’‘′")
    (modify-syntax-entry ?/ ". 12" table)
    (modify-syntax-entry ?\n ">" table)
    table))

(defun mlg--any-of (&rest lines)
  "A regexp for a whole name that is among the words of LINES."
  (regexp-opt (mapcan #'split-string lines) 'symbols))

(defconst mlg-font-lock-keywords
  `((,(mlg--any-of "import var algebra const def inductive coinductive theorem lemma axiom rule notation eval"
                   "private and measure proof qed by at all allnc ex exnc or not if then else case of end let in")
     . font-lock-keyword-face)
    (,(concat (mlg--any-of "algebra const def inductive theorem lemma axiom and") "[ \t]+\\(\\(?:\\sw\\|\\s_\\)+\\)")
     2 font-lock-function-name-face)
    (,(mlg--any-of "assume use have obtain witness split left right ind coind induct cases elim rewrite unfold ng simp"
                   "ring arith auto contra classical set revert clear try repeat first calc")
     . font-lock-builtin-face)
    (,(mlg--any-of "admit") . font-lock-warning-face)
    (,(mlg--any-of "boole unit pos nat int rat list prop ncprop") . font-lock-type-face)
    ("\\_<['’‘′]\\(?:\\sw\\|\\s_\\)+" . font-lock-type-face)))

;;;; The server

(defclass mlg-server (eglot-lsp-server) () :documentation "A running `mlr lsp'.")

(add-to-list 'eglot-server-programs `(mlg-mode . ,(lambda (&rest _) (list 'mlg-server mlg-program "lsp"))))

(defun mlg--project (folder)
  "For Eglot, the project of the nearest mlr.toml in or above FOLDER."
  (when-let* ((root (and (bound-and-true-p eglot-lsp-context) (locate-dominating-file folder "mlr.toml"))))
    ;; Eglot leaves the accents undecoded in the name of a file that it opens.
    (cons 'transient (decode-coding-string (encode-coding-string (expand-file-name root) 'utf-8) 'utf-8))))

(cl-defmethod eglot-client-capabilities ((_server mlg-server))
  "Ask for `mlr/evaluations'."
  (plist-put (cl-call-next-method) :experimental '(:evaluations t)))

(when (= emacs-major-version 30)
  (cl-defmethod eglot-handle-notification ((server mlg-server) (method (eql textDocument/publishDiagnostics))
                                           &rest parameters &key uri &allow-other-keys)
    "Decode the accents in URI, without which this Eglot finds no buffer for it."
    (let* ((decode (lambda (escapes) (decode-coding-string (save-match-data (url-unhex-string escapes)) 'utf-8)))
           (readable (replace-regexp-in-string "\\(%[89A-F][0-9A-F]\\)+" decode uri t t)))
      (apply #'cl-call-next-method server method (plist-put parameters :uri readable)))))

(cl-defmethod eglot-handle-notification ((server mlg-server) (_method (eql mlr/evaluations))
                                         &key uri version evaluations)
  "Show the EVALUATIONS of SERVER behind their lines, if URI is still at VERSION."
  (dolist (buffer (eglot--managed-buffers server))
    (with-current-buffer buffer
      ;; An empty list is not sent again for the next version.
      (when (and (equal uri (plist-get (eglot--TextDocumentIdentifier) :uri))
                 (or (seq-empty-p evaluations)
                     (eql version (plist-get (eglot--VersionedTextDocumentIdentifier) :version))))
        (save-excursion
          (save-restriction
            (widen)
            (remove-overlays nil nil 'mlg-value t)
            (seq-doseq (it evaluations)
              (goto-char (point-min))
              (forward-line (plist-get (plist-get (plist-get it :range) :end) :line))
              (let* ((overlay (make-overlay (point) (line-end-position) nil nil t))
                     (value (truncate-string-to-width (plist-get it :value) 80 nil nil "…"))
                     (text (concat "  = " (replace-regexp-in-string "\n *" " " value))))
                (overlay-put overlay 'mlg-value t)
                (overlay-put overlay 'evaporate t)
                (overlay-put overlay 'after-string (propertize text 'face 'shadow 'cursor t))))))))))

;;;; The goal window

(defconst mlg--goal-buffer "*mlg goals*")
(defvar mlg--timer nil "Waits to ask for the goals, or to say that the answer is late.")
(defvar mlg--request nil "The server and the id of the request whose answer is awaited.")

(defun mlg--show (text)
  "Put TEXT in the goal buffer."
  (with-current-buffer (get-buffer-create mlg--goal-buffer)
    (unless (derived-mode-p 'special-mode) (special-mode))
    (with-silent-modifications
      (erase-buffer)
      (save-excursion (insert text)))))

(defun mlg--ask (server)
  "Ask SERVER for the goals at point, and show them when they come."
  (eglot--signal-textDocument/didChange)
  (let* ((request (list server))
         (answer (lambda (text)
                   (when (eq request mlg--request)
                     (setq mlg--request nil)
                     (cancel-timer mlg--timer)
                     (mlg--show text)))))
    (setq mlg--request request
          mlg--timer (run-with-timer 0.4 nil #'mlg--show "Checking…"))
    (jsonrpc-async-request
     server :mlr/goals (eglot--TextDocumentPositionParams)
     :timeout nil
     :success-fn (lambda (result) (funcall answer (or (plist-get result :text) "Point is not in a proof.")))
     :error-fn (lambda (failure)
                 ;; RequestCancelled and ContentModified.
                 (unless (memq (plist-get failure :code) '(-32800 -32801))
                   (funcall answer (plist-get failure :message)))))
    (setcdr request (jsonrpc--next-request-id server))))

(defun mlg--follow-point ()
  "Drop the last request for goals, and soon make a new one."
  (when mlg--timer (cancel-timer mlg--timer))
  (when (and mlg--request (jsonrpc-running-p (car mlg--request)))
    (jsonrpc-notify (car mlg--request) :$/cancelRequest (list :id (cdr mlg--request))))
  (setq mlg--request nil
        mlg--timer (run-with-timer 0.08 nil #'mlg--refresh)))

(defun mlg--refresh ()
  "Bring the goal window up to date with the selected window."
  (with-current-buffer (window-buffer)
    (when (and (derived-mode-p 'mlg-mode) (get-buffer-window mlg--goal-buffer))
      (if (eglot-managed-p)
          (mlg--ask (eglot-current-server))
        (mlg--show "The server is not running; start it with M-x eglot.")))))

(cl-defmethod eglot-handle-notification :after ((_server mlg-server) (_method (eql textDocument/publishDiagnostics))
                                                &rest _)
  "Ask for the goals again, since an import may have changed."
  (mlg--follow-point))

(defun mlg-goals ()
  "Show or hide a window with the goals at point."
  (interactive)
  (if-let* ((window (get-buffer-window mlg--goal-buffer)))
      (delete-window window)
    (mlg--show "")
    (display-buffer-in-side-window (get-buffer mlg--goal-buffer) '((side . right) (window-width . 0.4)))
    (with-current-buffer mlg--goal-buffer (setq-local truncate-partial-width-windows nil))
    (mlg--follow-point)))

;;;; The mode

(defvar mlg-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-l") #'mlg-goals)
    map))

;;;###autoload
(define-derived-mode mlg-mode prog-mode "mlg"
  "Major mode for the theories of the proof checker mlr."
  (setq-local comment-start "// "
              comment-start-skip "//+[ \t]*"
              indent-tabs-mode nil
              font-lock-defaults '(mlg-font-lock-keywords)
              ;; Inlay hints would show each value a second time.
              eglot-ignored-server-capabilities (cons :inlayHintProvider eglot-ignored-server-capabilities))
  (add-hook 'project-find-functions #'mlg--project nil t)
  (add-hook 'post-command-hook #'mlg--follow-point nil t))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.mlg\\'" . mlg-mode))

(provide 'mlg-mode)

;;; mlg-mode.el ends here
