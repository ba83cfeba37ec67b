//! Runs a program within limits. Dropping the future ends it, with all that it has started.

use solidx::project::programs::{kill_tree, lead_a_group};
use std::io::{Error, ErrorKind, Result};
use std::process::{Output, Stdio};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, Command};

/// The most that is read of each output.
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

/// The text is freed once it is written.
pub enum Input {
    Text(String),
    /// After this text the pipe stays open, and by it the program can tell that the server is gone.
    Lifeline(String),
}

pub async fn run(mut command: Command, input: Input, time_limit: Duration) -> Result<Output> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).kill_on_drop(true);
    lead_a_group(command.as_std_mut());
    let is_lifeline = matches!(input, Input::Lifeline(_));
    // A server that is killed drops nothing.
    #[cfg(target_os = "linux")]
    if !is_lifeline {
        // SAFETY: `prctl` is safe to call between `fork` and `exec`, and takes plain integers.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            })
        };
    }
    let mut group = Group { leader: command.spawn()? };
    let child = &mut group.leader;
    let mut stdin = child.stdin.take();
    let stdout = child.stdout.take();
    let stderr = child.stderr.take();
    let write = async {
        let (Input::Text(text) | Input::Lifeline(text)) = input;
        if let Some(pipe) = &mut stdin {
            // A program that stops reading says why in its output.
            let _ = pipe.write_all(text.as_bytes()).await;
        }
        if !is_lifeline {
            // This closes the pipe.
            stdin = None;
        }
        Ok(())
    };
    let finish = async {
        // The outputs end first. Until the wait, the id is still that of the group.
        let ((), stdout, stderr) = tokio::try_join!(write, read(stdout), read(stderr))?;
        Ok(Output { status: child.wait().await?, stdout, stderr })
    };
    let timed_out = |_| Error::new(ErrorKind::TimedOut, format!("it was stopped after {time_limit:?}"));
    tokio::time::timeout(time_limit, finish).await.map_err(timed_out)?
}

async fn read(pipe: Option<impl AsyncRead + Unpin>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        pipe.take(MAX_OUTPUT_BYTES + 1).read_to_end(&mut bytes).await?;
    }
    if bytes.len() as u64 > MAX_OUTPUT_BYTES {
        return Err(Error::other(format!("it was stopped after printing {} MB", MAX_OUTPUT_BYTES >> 20)));
    }
    Ok(bytes)
}

/// A child and its descendants.
struct Group {
    leader: Child,
}

impl Drop for Group {
    fn drop(&mut self) {
        if let Some(id) = self.leader.id() {
            kill_tree(id);
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    async fn failure(script: &str, time_limit: Duration) -> String {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        run(command, Input::Text(String::new()), time_limit).await.unwrap_err().to_string()
    }

    #[tokio::test]
    async fn an_endless_program_is_stopped() {
        assert_eq!(failure("sleep 600 &", Duration::from_millis(50)).await, "it was stopped after 50ms");
        assert_eq!(failure("cat /dev/zero", Duration::from_secs(600)).await, "it was stopped after printing 64 MB");
    }
}
