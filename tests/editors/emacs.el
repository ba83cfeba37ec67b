;;; emacs.el --- Drive Eglot with the shipped solidx.el  -*- lexical-binding: t -*-

;;; Commentary:

;; Run by tests/editors/run, in an indexed copy of fixtures/vault.

;;; Code:

(require 'ert)
(require 'solidx)

;; solidity-mode comes from MELPA, and Eglot needs only its name.
(define-derived-mode solidity-mode prog-mode "Solidity")
(add-to-list 'auto-mode-alist '("\\.sol\\'" . solidity-mode))

(defun solidx-test-ask (method &rest parameters)
  "Send METHOD with PARAMETERS to this buffer's server."
  (jsonrpc-request (eglot-current-server) method parameters))

(ert-deftest solidx-answers-and-takes-no-settings-from-the-repository ()
  (with-temp-file ".dir-locals.el"
    (prin1 '((nil (eglot-workspace-configuration :solidx (:inlayHints :json-false))))
           (current-buffer)))
  (setq solidx-settings '(:lint :json-false))
  (find-file "src/Vault.sol")
  (let ((eglot-sync-connect t))
    (apply #'eglot (eglot--guess-contact)))

  (should (equal (eglot-handle-request (eglot-current-server) 'workspace/configuration
                                       :items [(:section "solidx")])
                 (vector solidx-settings)))

  (search-forward "function dep")
  (let ((hover (apply #'solidx-test-ask :textDocument/hover (eglot--TextDocumentPositionParams))))
    (should (string-search "0xd0e30db0" (plist-get (plist-get hover :contents) :value))))

  (should (length> (solidx-test-ask :textDocument/inlayHint
                                    :textDocument (eglot--TextDocumentIdentifier)
                                    :range (list :start (eglot--pos-to-lsp-position (point-min))
                                                 :end (eglot--pos-to-lsp-position (point-max))))
                   0))

  (search-forward "revert TooL")
  (let ((definition (car (xref-backend-definitions 'eglot "TooLittle"))))
    (should (string-suffix-p "src/IVault.sol" (xref-location-group (xref-item-location definition))))))

;;; emacs.el ends here
