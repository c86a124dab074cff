;;; eglot-test.el --- lux-lsp through the real eglot  -*- lexical-binding: t; -*-

(require 'eglot)
(require 'ert)

(push (getenv "LUX_BIN_DIR") exec-path)

(defun lux-test-wait (probe)
  (with-timeout (20 (ert-fail "Gave up waiting"))
    (while (not (funcall probe))
      (accept-process-output nil 0.02))))

(defun lux-test-problems ()
  "Send the edits, which Emacs does by itself only when it is idle, and list the errors."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (seq-filter (lambda (problem) (eq (flymake-diagnostic-type problem) 'eglot-error))
              (flymake-diagnostics)))

(defmacro lux-test-with-server (&rest body)
  `(with-current-buffer (find-file "main.lux")
     (let ((eglot-sync-connect t))
       (apply #'eglot (eglot--guess-contact)))
     (unwind-protect (progn ,@body)
       (with-current-buffer "main.lux"
         (eglot-shutdown (eglot-current-server))
         (set-buffer-modified-p nil)
         (kill-buffer)))))

(ert-deftest lux-error-appears-and-clears ()
  (lux-test-with-server
   (goto-char (point-max))
   (insert "2 twic")
   (lux-test-wait #'lux-test-problems)
   (should (string-match-p "twice" (flymake-diagnostic-text (car (lux-test-problems)))))
   (insert "e")
   (lux-test-wait (lambda () (not (lux-test-problems))))))

(ert-deftest lux-hover-and-jump ()
  (lux-test-with-server
   (search-forward "G::ar")
   (let (hover)
     (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
     (lux-test-wait (lambda () hover))
     (should (string-match-p "GEO::area ( w h -- n )" hover)))
   (xref-find-definitions "G::area")
   (should (equal (list (buffer-name) (line-number-at-pos)) '("geo.lux" 4)))))

(ert-deftest lux-comments-nest-and-start-at-tokens ()
  (with-temp-buffer
    (lux-mode)
    (insert "( a ( b )\nc ) d//e f // g ) h\ni")
    (let ((commented (lambda (letter)
                       (goto-char (point-min))
                       (and (nth 4 (syntax-ppss (search-forward letter))) letter))))
      (should (equal (seq-filter commented (split-string "a b c d e f g h i"))
                     '("a" "b" "c" "g" "h"))))))
