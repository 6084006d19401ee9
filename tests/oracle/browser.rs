//! Headless Chromium, driven over its DevTools pipe with real mouse and key events.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Chromium reads commands from descriptor 3 and answers on 4; the shell puts the pipes there.
const LAUNCH: &str = r#"exec timeout -k 5 300 chromium "$@" 3<&0 4>&1 </dev/null >/dev/null"#;

const FLAGS: &[&str] = &[
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

/// Resolves once the page has handled what came before, and drawn it.
const SETTLED: &str =
    "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))";

const DRAWN: &str = "new Promise(done => { const wait = () => \
    document.getElementById('title').textContent ? done() : setTimeout(wait, 10); wait() })";

/// A browser with one tab.
pub struct Browser {
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    commands: u64,
    events: Vec<Value>,
    _profile: TempDir,
}

impl Browser {
    /// Opens a file, at a fragment such as `#view=solvers`.
    pub fn open(page: &Path, fragment: &str) -> Browser {
        let mut browser = Browser::launch();
        let target = browser.send("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.send("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log"] {
            browser.send(&format!("{domain}.enable"), json!({}));
        }
        let window = json!({"width": 1400, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        browser.send("Emulation.setDeviceMetricsOverride", window);
        browser.send("Emulation.setFocusEmulationEnabled", json!({"enabled": true}));
        browser.events.clear();
        browser
            .send("Page.navigate", json!({"url": format!("file://{}{fragment}", page.display())}));
        while !browser.events.iter().any(|event| event["method"] == "Page.loadEventFired") {
            let event = browser.receive();
            browser.events.push(event);
        }
        // A large page is unpacked after it has loaded.
        browser.evaluate(DRAWN);
        browser
    }

    /// The value of an expression, once the page has settled.
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let expression = format!("{SETTLED}.then(() => {expression})");
        let request =
            json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut answer = self.send("Runtime.evaluate", request);
        assert!(answer["exceptionDetails"].is_null(), "{expression}: {answer}");
        answer["result"]["value"].take()
    }

    /// The text of each visible element that a selector matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let texts = self.evaluate(&format!("{}.map(it => it.textContent)", visible(selector)));
        serde_json::from_value(texts).unwrap()
    }

    /// Moves the mouse to the first element that a selector matches and that has some text.
    pub fn hover(&mut self, selector: &str, text: &str) -> Value {
        let place = self.evaluate(&format!(
            "(it => (it.scrollIntoView({{block: 'nearest'}}), it.getClientRects()[0].toJSON()))\
             ({}.find(it => it.textContent.includes({})))",
            visible(selector),
            json!(text)
        ));
        let middle =
            |start, size| place[start].as_f64().unwrap() + place[size].as_f64().unwrap() / 2.0;
        let point = json!({"x": middle("x", "width"), "y": middle("y", "height")});
        self.evaluate("null");
        self.mouse("mouseMoved", &point, "none");
        point
    }

    pub fn click(&mut self, selector: &str, text: &str) {
        let point = self.hover(selector, text);
        self.mouse("mousePressed", &point, "left");
        self.mouse("mouseReleased", &point, "left");
    }

    /// Presses a key, by its name and its Windows code.
    pub fn press(&mut self, key: &str, code: u8) {
        for kind in ["keyDown", "keyUp"] {
            let event = json!({"type": kind, "key": key, "windowsVirtualKeyCode": code});
            self.send("Input.dispatchKeyEvent", event);
        }
    }

    pub fn write(&mut self, text: &str) {
        self.send("Input.insertText", json!({"text": text}));
    }

    /// There has been no exception, dialog or refused request.
    pub fn assert_no_complaints(&mut self) {
        self.evaluate("null");
        let kinds = ["Runtime.exceptionThrown", "Page.javascriptDialogOpening", "Log.entryAdded"];
        let is_complaint = |event: &&Value| kinds.iter().any(|kind| event["method"] == *kind);
        assert_eq!(self.events.iter().find(is_complaint), None);
    }

    fn launch() -> Browser {
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            .args(["-c", LAUNCH, "sh"])
            .args(FLAGS)
            .args(is_root.then_some("--no-sandbox"))
            .arg(format!("--user-data-dir={}", profile.path().display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        Browser {
            process,
            answers,
            session: None,
            commands: 0,
            events: Vec::new(),
            _profile: profile,
        }
    }

    fn mouse(&mut self, kind: &str, point: &Value, button: &str) {
        let (x, y) = (&point["x"], &point["y"]);
        let event = json!({"type": kind, "x": x, "y": y, "button": button, "clickCount": 1});
        self.send("Input.dispatchMouseEvent", event);
    }

    /// The result of a command. The events that come before it are kept.
    fn send(&mut self, method: &str, params: Value) -> Value {
        self.commands += 1;
        let mut command = json!({"id": self.commands, "method": method, "params": params});
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        // If Chromium is not there to read it, `receive` says so.
        _ = self.process.stdin.as_mut().unwrap().write_all(format!("{command}\0").as_bytes());
        loop {
            let mut message = self.receive();
            if message["id"] == self.commands {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.answers.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "`chromium` is not on the PATH, or it has stopped");
        serde_json::from_slice(&message).unwrap()
    }
}

/// Chromium ends when its pipe is closed.
impl Drop for Browser {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        _ = std::io::copy(&mut self.answers, &mut std::io::sink());
        _ = self.process.wait();
    }
}

fn visible(selector: &str) -> String {
    format!(
        "[...document.querySelectorAll({})].filter(it => it.checkVisibility())",
        json!(selector)
    )
}
