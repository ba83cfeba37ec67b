;;; solidx.el --- Solidity code intelligence through Eglot  -*- lexical-binding: t -*-

;; Version: 0.2.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Makes solidx-lsp Eglot's server for `solidity-mode':
;;
;;   (require 'solidx)
;;   (add-hook 'solidity-mode-hook #'eglot-ensure)

;;; Code:

(require 'eglot)

(defgroup solidx nil
  "Solidity code intelligence."
  :group 'eglot)

(defcustom solidx-settings nil
  "Settings for solidx-lsp, such as (:profile \"ci\" :lint :json-false)."
  :type 'plist
  :risky t)

(defclass solidx-server (eglot-lsp-server) ()
  :documentation "A running solidx-lsp.")

(cl-defmethod eglot-initialization-options ((_server solidx-server))
  "Give the server `solidx-settings'."
  (or solidx-settings (make-hash-table)))

(cl-defmethod jsonrpc-connection-send :around
  ((server solidx-server) &key method &allow-other-keys)
  "Send SERVER only the settings of the user, if METHOD is about settings.
Eglot would send `eglot-workspace-configuration', which a repository's
.dir-locals.el may set unasked, and settings can name programs to run."
  (if (eq method :workspace/didChangeConfiguration)
      (cl-call-next-method
       server :method method
       :params (list :settings (eglot-initialization-options server)))
    (cl-call-next-method)))

(cl-defmethod eglot-handle-request
  ((server solidx-server) (_method (eql workspace/configuration))
   &key items &allow-other-keys)
  "Answer SERVER's request for ITEMS with only the settings of the user."
  (make-vector (length items) (eglot-initialization-options server)))

(defun solidx-project (directory)
  "Give Eglot the Foundry project around DIRECTORY."
  (when-let* (((bound-and-true-p eglot-lsp-context))
              ((derived-mode-p 'solidity-mode))
              (root (locate-dominating-file directory "foundry.toml")))
    (cons 'transient root)))

;; Last, so that a repository stays one project with its dependencies.
(add-hook 'project-find-functions #'solidx-project t)

(add-to-list 'eglot-server-programs
             '(solidity-mode . (solidx-server "solidx-lsp" "--stdio")))

(provide 'solidx)
;;; solidx.el ends here
