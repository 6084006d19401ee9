;;; emacs.el --- Edits main.pl with eglot, and writes what it sees to the file `seen'  -*- lexical-binding: t -*-

(package-initialize)
(require 'eglot)
(load (expand-file-name "setup"))

(defun await (what condition)
  "The first value of CONDITION that is not nil."
  (let ((deadline (+ (float-time) 30)) value)
    (while (not (setq value (funcall condition)))
      (when (> (float-time) deadline) (error "Waited in vain for %s" what))
      (accept-process-output nil 0.05))
    value))

(defun go-to (text)
  (goto-char (point-min))
  (re-search-forward text)
  (goto-char (match-beginning 1)))

(defun see (template &rest arguments)
  (write-region (concat (apply #'format template arguments) "\n") nil "seen" 'append 'quietly))

(find-file "main.pl")
;; There is no command loop in a batch run, so its hooks and idle timers are run by hand.
(run-hooks 'post-command-hook)
(await "the server" #'eglot-managed-p)
(flymake-start)
(let ((diagnostic (car (await "a diagnostic" #'flymake-diagnostics))))
  (see "diagnostic on line %d: %s"
       (line-number-at-pos (flymake-diagnostic-beg diagnostic))
       (let ((text (flymake-diagnostic-text diagnostic)))
         (substring text (string-match "writln.*" text) (match-end 0)))))

(go-to "writln(\\(Size\\)")
(let (hover)
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
  (await "a hover" (lambda () hover))
  (see "hover: %s" (substring-no-properties hover (string-match "Size:.*" hover) (match-end 0))))

(go-to "\\(size\\)(")
(let ((main (current-buffer)))
  (xref-find-definitions (xref-backend-identifier-at-point 'eglot))
  (see "jump: %s:%d" (file-name-nondirectory buffer-file-name) (line-number-at-pos))
  (switch-to-buffer main))

(go-to "\\(writln\\)")
(let ((last-nonmenu-event ?\r)
      (completing-read-function (lambda (_prompt actions &rest _) (caar actions))))
  (eglot-code-actions (point) (+ (point) 6) "quickfix" t))
(save-buffer)
(flymake-start)
(await "the fix" (lambda () (null (flymake-diagnostics))))
(see "diagnostics after the fix: %d" (length (flymake-diagnostics)))
(eglot-shutdown (eglot-current-server))
