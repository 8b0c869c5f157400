//! Just enough of the WebDriver protocol to work a page in headless Chromium.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use serde_json::{Value, json};

pub const TAB: &str = "\u{e004}";
pub const ENTER: &str = "\u{e007}";
pub const RIGHT: &str = "\u{e014}";
pub const DOWN: &str = "\u{e015}";

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// A program that ends with the test, however that ends.
pub struct Running(Child);

impl Running {
    /// Starts a program, and reads the port that it prints after `lead`.
    pub fn listening(command: &mut Command, lead: &str) -> (Self, u16) {
        let (output, writer) = io::pipe().unwrap();
        let running = Self(command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap());
        // The command holds the pipe open, which would hide the end of a program that fails.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let (mut output, mut printed) = (BufReader::new(output), String::new());
        while !printed.contains(lead) {
            assert!(output.read_line(&mut printed).unwrap() > 0, "{command:?} printed no port:\n{printed}");
        }
        let digits: String = printed.split_once(lead).unwrap().1.chars().take_while(char::is_ascii_digit).collect();
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        (running, digits.parse().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Waits for `attempt` to succeed, and fails with its last complaint.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let start = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(complaint) => assert!(start.elapsed() < PATIENCE, "{complaint}"),
        }
        thread::sleep(Duration::from_millis(50));
    }
}

fn on_path(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let files = names.iter().map(|name| format!("{name}{}", env::consts::EXE_SUFFIX));
    files.flat_map(|file| folders.iter().map(move |folder| folder.join(&file))).find(|path| path.is_file())
}

/// Whether the owner of a folder that this process made is root.
#[cfg(unix)]
fn made_by_root(folder: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&folder.metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn made_by_root(_: &Path) -> bool {
    false
}

pub struct Browser {
    _driver: Running,
    port: u16,
    session: String,
}

impl Browser {
    /// A browser that keeps its profile and its downloads in `folder`. `None` if there is none to start.
    pub fn start(folder: &Path) -> Option<Self> {
        let binary = on_path(&["chromium", "chromium-browser", "google-chrome"])?;
        let mut driver = Command::new(on_path(&["chromedriver"])?);
        let (driver, port) = Running::listening(driver.arg("--port=0"), "successfully on port ");
        let profile = format!("--user-data-dir={}", folder.join("profile").display());
        let mut args = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--window-size=1280,900",
            &profile,
        ];
        // Chromium refuses to start as root with its sandbox on.
        args.extend(made_by_root(folder).then_some("--no-sandbox"));
        let options = json!({"binary": binary, "args": args, "prefs": {"download.default_directory": folder}});
        let wanted = json!({"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}});
        let mut browser = Self { _driver: driver, port, session: "/session".into() };
        let made = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}})).unwrap();
        browser.session = format!("/session/{}", made["sessionId"].as_str().unwrap());
        Some(browser)
    }

    fn send(&self, method: &str, path: &str, body: &str) -> io::Result<Value> {
        let Self { port, session, .. } = self;
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, *port))?;
        stream.set_read_timeout(Some(2 * PATIENCE))?;
        let headers = format!("Host: 127.0.0.1:{port}\r\nContent-Length: {}", body.len());
        stream.write_all(format!("{method} {session}{path} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes())?;
        let (mut reply, mut length) = (BufReader::new(stream), 0);
        for line in reply.by_ref().lines() {
            let line = line?.to_ascii_lowercase();
            if line.is_empty() {
                break;
            } else if let Some(value) = line.strip_prefix("content-length:") {
                length = value.trim().parse().map_err(io::Error::other)?;
            }
        }
        Ok(serde_json::from_reader(reply.take(length))?)
    }

    fn post(&self, path: &str, body: Value) -> Result<Value, String> {
        let value = self.send("POST", path, &body.to_string()).unwrap()["value"].take();
        if value["error"].is_string() { Err(value["message"].to_string()) } else { Ok(value) }
    }

    pub fn command(&self, path: &str, body: Value) -> Value {
        self.post(path, body).unwrap()
    }

    /// What a JavaScript expression gives.
    pub fn evaluate(&self, expression: &str) -> Value {
        self.command("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    /// The text of each element that `selector` matches now.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})].map((it) => it.textContent)", json!(selector));
        serde_json::from_value(self.evaluate(&all)).unwrap()
    }

    /// Waits for an element that `selector` matches to have `text` in it.
    #[track_caller]
    pub fn sees(&self, selector: &str, text: &str) {
        eventually(|| match self.texts(selector) {
            texts if texts.iter().any(|it| it.contains(text)) => Ok(()),
            texts => Err(format!("no {text:?} in `{selector}`: {texts:?}\nThe page has {:?}", self.texts("main"))),
        });
    }

    #[track_caller]
    fn act(&self, selector: &str, text: &str, action: &str, body: &Value) {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let first = format!("{all}.find((it) => it.textContent.includes({}))", json!(text));
        eventually(|| {
            let element = self.evaluate(&first);
            let id = element.as_object().and_then(|it| it.values().next()?.as_str());
            let id = id.ok_or_else(|| format!("no `{selector}` with {text:?} in {:?}", self.texts("main")))?;
            self.post(&format!("/element/{id}/{action}"), body.clone())
        });
    }

    /// Clicks the first element that `selector` matches and that has `text` in it.
    #[track_caller]
    pub fn click(&self, selector: &str, text: &str) {
        self.act(selector, text, "click", &json!({}));
    }

    #[track_caller]
    pub fn press(&self, selector: &str, keys: &str) {
        self.act(selector, "", "value", &json!({"text": keys}));
    }

    /// Presses keys wherever the focus is.
    pub fn types(&self, keys: &str) {
        let strokes = keys.chars().flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
        self.command(
            "/actions",
            json!({"actions": [{"type": "key", "id": "keys", "actions": Value::from_iter(strokes)}]}),
        );
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        self.send("DELETE", "", "").ok();
    }
}
