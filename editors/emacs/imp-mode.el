;;; imp-mode.el --- IMP programs, with imp's language server  -*- lexical-binding: t -*-

;; Load this file from your init file.  Eglot is a part of Emacs 29 and later.

(define-derived-mode imp-mode prog-mode "IMP"
  "Major mode for the IMP while-language."
  (setq-local comment-start "// ")
  (modify-syntax-entry ?/ ". 124b")
  (modify-syntax-entry ?* ". 23")
  (modify-syntax-entry ?\n "> b")
  (setq-local font-lock-defaults
              `((,(regexp-opt '("if" "then" "elif" "else" "fi" "while" "do" "od" "for" "repeat" "until"
                                "begin" "end" "skip" "read" "print" "procedure" "function" "return"
                                "requires" "ensures" "invariant" "decreases" "assert" "assume")
                              'symbols)))))

(add-to-list 'auto-mode-alist '("\\.imp\\'" . imp-mode))
(add-hook 'imp-mode-hook #'eglot-ensure)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(imp-mode "imp" "lsp")))

(provide 'imp-mode)
