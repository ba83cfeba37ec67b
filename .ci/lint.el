;;; lint.el --- Byte-compile and checkdoc the files on the command line  -*- lexical-binding: t -*-

;;; Commentary:

;; Any warning ends Emacs with a status other than 0.

;;; Code:

(require 'bytecomp)
(require 'checkdoc)

(setq byte-compile-error-on-warn t
      byte-compile-dest-file-function #'ignore
      checkdoc-create-error-function (lambda (text &rest _) (error "Checkdoc: %s" text)))

(dolist (file command-line-args-left)
  (unless (byte-compile-file file)
    (kill-emacs 1))
  (checkdoc-file file))
(kill-emacs 0)

;;; lint.el ends here
