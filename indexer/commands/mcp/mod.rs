//! `solidx mcp`: the commands as tools of the Model Context Protocol, on standard input and output.
//!
//! A call of `refs` with `{"name": "Vault.rate"}` goes this way. `scope.rs` chooses the project. `arguments.rs` makes
//! the command line `refs -- Vault.rate`. `refresh.rs` runs `solidx index`. `child.rs` runs the command, as another
//! process, so that a time limit or a cancellation can end it. `page.rs` keeps as much of what it prints as one answer
//! may hold.

mod arguments;
mod child;
mod page;
mod problems;
mod projects;
mod refresh;
mod roots;
mod scope;
mod server;
mod tools;
mod transport;
mod work_trees;

use super::BuildArgs;
use anyhow::{Context, Result};
use child::Runner;
use projects::Projects;
use rmcp::ServiceExt;
use rmcp::service::ServerInitializeError;
use roots::Roots;
use scope::Scope;
use server::Server;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// A folder or file in the project [default: the client's roots, or the current folder]
    path: Option<PathBuf>,
    /// The index [default: .solidx.db in the project's root]
    #[arg(long, value_name = "FILE")]
    db: Option<PathBuf>,
    #[command(flatten)]
    build: BuildArgs,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let scope = Scope::new(args.path.as_deref())?;
    let root = scope.own_project()?.unwrap_or(scope.start.clone());
    let projects = Projects::new(Runner::new(&root, &args.build)?, args.db.as_deref())?;

    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(serve(Server { scope, roots: Roots::default(), projects }));
    // This drops the calls that are left, which ends their processes. A read of standard input is not waited for.
    runtime.shutdown_background();
    outcome.map(|()| ExitCode::SUCCESS)
}

async fn serve(server: Server) -> Result<()> {
    match server.serve(transport::Stdio::open()).await {
        Ok(service) => Ok(service.waiting().await.map(drop)?),
        Err(ServerInitializeError::ConnectionClosed(_)) => Ok(()),
        Err(error) => Err(error).context("the client did not open an MCP connection"),
    }
}
