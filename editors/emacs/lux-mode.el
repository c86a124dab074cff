;;; lux-mode.el --- Edit LUX, with eglot and dape  -*- lexical-binding: t; -*-

;; Package-Requires: ((emacs "28.1"))

;;; Commentary:

;; With lux-lsp and lux-dap on `exec-path', M-x eglot starts the language
;; server, and M-x dape offers the configuration `lux'.

;;; Code:

(defvar eglot-server-programs)
(defvar dape-configs)
(defvar dape-stepping-granularity)

(defvar lux-mode-syntax-table
  (let ((table (make-syntax-table)))
    (mapc (lambda (character) (modify-syntax-entry character "_" table))
          "+-*%&|^!?<>.=:#")
    (modify-syntax-entry ?\( "< n" table)
    (modify-syntax-entry ?\) "> n" table)
    (modify-syntax-entry ?/ "_" table)
    (modify-syntax-entry ?\n "> b" table)
    (modify-syntax-entry ?$ "'" table)
    table)
  "Parentheses are comments that nest, and most punctuation is part of a name.")

;;;###autoload
(define-derived-mode lux-mode prog-mode "LUX"
  "Major mode for LUX."
  (setq-local comment-start "// ")
  (setq-local indent-tabs-mode nil)
  ;; To lux-dap, a statement is one word.
  (setq-local dape-stepping-granularity 'statement)
  ;; Two slashes start a comment only at the start of a token.
  (setq-local syntax-propertize-function
              (syntax-propertize-rules ("\\(?:^\\|[][ \t;)\"]\\)\\(/\\)/" (1 "< b"))))
  (setq-local font-lock-defaults
              '((("\\(?:^\\|\\s-\\)@\\(\\(?:\\sw\\|\\s_\\)+\\)" 1 font-lock-function-name-face)
                 ("\\_<\\(?:MODULE\\|IMPORT\\|AS\\|INCLUDE\\|VERSION\\|RESERVE\\|FIELDS\\|GIRD\\|UNGIRD\\|[?!|#]:\\|\\?\\)\\_>" . font-lock-keyword-face)
                 ("\\_<-?[0-9][[:xdigit:]xX]*\\_>" . font-lock-constant-face)))))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.lux\\'" . lux-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(lux-mode "lux-lsp")))

(with-eval-after-load 'dape
  (add-to-list 'dape-configs
               '(lux modes (lux-mode) command "lux-dap"
                     :type "lux" :request "launch" :cwd dape-cwd
                     :program dape-buffer-default :screen "window" :stopOnEntry t)))

(provide 'lux-mode)
;;; lux-mode.el ends here
