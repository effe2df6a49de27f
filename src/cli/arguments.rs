//! The commands and flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::console::warn;
use super::output::{Drawing, FileFormat, Format, OwnData};
use super::settings::Settings;
use crate::batch::runner::Older;
use crate::error::{Error, Result};
use crate::explorer::Preferences;
use crate::memory::Bytes;
use crate::threads::Threads;

const EXAMPLES: &str = "Examples:
  osghotrg                                    open the explorer
  osghotrg learn                              take the course in the strong-coupling expansion
  osghotrg point --lattice 8x8 --nmax 2 --bond 96 --mass 0.5 --mu 0 --errors
  osghotrg scan --lattice 8 --mu 0:1.2 --format csv
  osghotrg transition --lattice 32 --nmax 3 --bond 135 --mass 0.5
  osghotrg transition --lattice 32 --nmax 0 --bond 24 --mass 0.5,0.5 --mu-i 0.5
  osghotrg sweep --over mass=0.2,0.5,1 --lattice 16
  osghotrg figure coeff_vs_m --out figures
  osghotrg check plan.ron && osghotrg run plan.ron --out results";

/// Lattice QCD in the strong-coupling expansion, by order-separated Grassmann HOTRG.
#[derive(Parser)]
#[command(name = "osghotrg", version, after_help = EXAMPLES, max_term_width = 110)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub terminal: Preferences,
    #[command(flatten)]
    pub data: OwnData,
    #[command(flatten)]
    pub machine: Machine,
}

#[derive(Subcommand)]
pub enum Command {
    /// Open the explorer (the default)
    #[command(
        after_help = "Examples:\n  osghotrg explore --lattice 16 --mass 0.2\n  osghotrg explore s_values\n  osghotrg explore results/"
    )]
    Explore(Explore),
    /// Take the course in the strong-coupling expansion, or the lessons in a file
    #[command(after_help = "Examples:\n  osghotrg learn\n  osghotrg learn wilson\n  osghotrg learn --notes handout")]
    Learn(Learn),
    /// f_n, Σ_n and ρ_n at one chemical potential
    #[command(after_help = "Example:\n  osghotrg point --lattice 8x8 --nmax 2 --bond 96 --mass 0.5 --mu 0 --errors")]
    Point(Query),
    /// f_n, Σ_n and ρ_n over a range of μ
    #[command(after_help = "Example:\n  osghotrg scan --lattice 8 --mu 0:1.2 --points 25 --format csv")]
    Scan(Query),
    /// Find the transition and fit μc(β)
    #[command(after_help = "Example:\n  osghotrg transition --lattice 32 --nmax 2 --bond 64 --mass 0.5 --errors")]
    Transition(Query),
    /// Two flavours on a grid in μ_B and μ_I
    #[command(
        after_help = "Example:\n  osghotrg map --lattice 2 --nmax 0 --mass 0.5,0.5 --mu-b 0:5 --mu-i 0:1.5 --format svg"
    )]
    Map(Query),
    /// The fit coefficients, or other results, against a parameter
    #[command(after_help = "Example:\n  osghotrg sweep --over bond=32,48,64 --lattice 32 --format svg")]
    Sweep(Sweep),
    /// The phase diagram over μ and T, or over μ and m
    #[command(
        after_help = "Examples:\n  osghotrg diagram -L 4xinf^3 -m 0 --beta 0.5 --format svg\n  osghotrg diagram -L 2xinf^3 --over mass=0,0.1\n  osghotrg diagram -L 2xinf^3 --over gamma=1 --over mass=0,0.02,0.1\n  osghotrg diagram --lattice 4x32 --mass 0.1 --beta 0.5 --format svg\n  osghotrg diagram --lattice 2x32 --over Lt=2,4,6,8,12\n  osghotrg diagram --lattice 4x32 --over mass=0.1,0.2,0.5,1\n  osghotrg diagram --from qcd --out results"
    )]
    Diagram(Diagram),
    /// Predict time and peak memory
    #[command(after_help = "Example:\n  osghotrg estimate --lattice 32 --nmax 3 --bond 230 --observables f,rho")]
    Estimate {
        /// point, scan, transition, map or diagram
        #[arg(long)]
        job: Option<String>,
        #[command(flatten)]
        query: Query,
    },
    /// List the presets, or print one as a run file
    Presets { name: Option<String> },
    /// Write the figure of a preset or run file
    #[command(
        after_help = "Examples:\n  osghotrg figure obs_L32 --full --out figures\n  osghotrg figure 8x8 --format pdf,png --width single --no-title --data mine.csv"
    )]
    Figure {
        #[command(flatten)]
        source: Source,
        /// The folder to write to
        #[arg(long, value_name = "DIR", default_value = ".")]
        out: PathBuf,
        /// The files to write
        #[arg(long, value_delimiter = ',', default_value = "svg,csv", ignore_case = true)]
        format: Vec<FileFormat>,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// Check the installation, or judge a planned run
    Check {
        /// A run file or preset
        file: Option<PathBuf>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Compute a run file into a folder; the same command resumes
    #[command(after_help = "Example:\n  osghotrg run plan.ron --out results --task 2/8")]
    Run {
        #[command(flatten)]
        source: Source,
        /// The folder of results
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Do only every Nth task, starting from the Ith (from 1)
        #[arg(long, value_name = "I/N")]
        task: Option<String>,
        #[command(flatten)]
        refresh: Refresh,
    },
    /// List what a folder has done, lacks and failed at
    Status { folder: PathBuf },
    /// Write a folder's results as CSV, JSON and SVG
    Export {
        folder: PathBuf,
        /// Where to write [default: FOLDER/export]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Further files of the figure, beside SVG
        #[arg(long, value_delimiter = ',', ignore_case = true)]
        format: Vec<FileFormat>,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// Write an sbatch script for the tasks that a folder lacks
    #[command(
        after_help = "Example:\n  sbatch \"$(osghotrg slurm plan.ron --out results --partition short --cpus 4)\""
    )]
    Slurm(Slurm),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(next_help_heading = "Machine")]
pub struct Machine {
    /// Worker threads [default: SLURM_CPUS_PER_TASK, or all cores]
    #[arg(long, global = true, value_name = "N", allow_hyphen_values = true)]
    threads: Option<String>,
    /// Refuse runs that need more, such as 4G [default: most of what is available]
    #[arg(long, global = true, value_name = "SIZE", allow_hyphen_values = true)]
    memory: Option<String>,
}

#[derive(Args)]
pub struct Explore {
    /// A preset, a run file or a folder of results
    pub source: Option<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub terminal: Preferences,
    #[command(flatten)]
    pub data: OwnData,
}

#[derive(Args)]
pub struct Source {
    /// A run file, a JSON export or a preset
    pub file: PathBuf,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args)]
pub struct Query {
    #[arg(long, default_value = "table", ignore_case = true)]
    pub format: Format,
    /// Start from this run file or preset
    #[arg(long, value_name = "FILE")]
    pub from: Option<PathBuf>,
    #[command(flatten)]
    pub drawing: Drawing,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Args)]
pub struct Sweep {
    /// Such as mass=0.1,0.5 or L=8,16 or D=32,64; repeat it for all combinations
    #[arg(long, value_name = "FIELD=VALUES", required_unless_present = "from")]
    pub over: Vec<String>,
    /// point, scan, transition, map or diagram [default: transition; for U(N), point]
    #[arg(long)]
    pub job: Option<String>,
    #[command(flatten)]
    pub query: Query,
}

#[derive(Args)]
pub struct Diagram {
    /// The upright axis: gamma=…, Lt=… or mass=… [default: gamma, up to beyond T_c]; further fields add diagrams
    #[arg(long, value_name = "FIELD=VALUES")]
    pub over: Vec<String>,
    /// Keep the rows in this folder and export them there; the same command resumes
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub query: Query,
}

#[derive(Args)]
pub struct Slurm {
    /// The folder of results, which every node must see
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[arg(long)]
    pub partition: Option<String>,
    #[arg(long)]
    pub account: Option<String>,
    /// Cores for each array element
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub cpus: u16,
    /// The most array elements [default: what the cluster allows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_array: Option<u32>,
    /// The time limit of an element [default: four times the estimate]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub minutes: Option<u32>,
    /// Hand the script to sbatch
    #[arg(long)]
    pub submit: bool,
    #[command(flatten)]
    pub refresh: Refresh,
    #[command(flatten)]
    pub source: Source,
}

#[derive(Args)]
pub struct Learn {
    /// A file of lessons, or the name or number of the lesson to start at
    #[arg(value_name = "FILE|LESSON")]
    pub source: Option<PathBuf>,
    /// The lesson to start at: its name, its number, or a word of its title
    #[arg(long, value_name = "LESSON")]
    pub lesson: Option<String>,
    /// Write all lessons into this folder as a Markdown handout with figures, and do not open them
    #[arg(long, value_name = "DIR", conflicts_with = "lesson")]
    pub notes: Option<PathBuf>,
    #[command(flatten)]
    pub terminal: Preferences,
}

#[derive(Args)]
pub struct Refresh {
    /// Compute the results of earlier engine revisions again, and keep their files
    #[arg(long)]
    refresh: bool,
}

impl Refresh {
    pub fn older(&self) -> Older {
        if self.refresh { Older::Refresh } else { Older::Keep }
    }
}

impl Machine {
    /// Sets up the thread pool and returns the memory limit.
    pub fn configure(&self) -> Result<Bytes> {
        let threads = Threads::choose(self.threads.as_deref())?;
        threads.shortage.iter().for_each(warn);
        threads.start_for_the_process()?;
        Ok(self.memory()?.unwrap_or_else(Bytes::available))
    }

    /// If the user has given one.
    pub fn memory(&self) -> Result<Option<Bytes>> {
        self.memory.as_ref().map(|text| text.parse().map_err(Error::Invalid)).transpose()
    }

    pub fn has_threads(&self) -> bool {
        self.threads.is_some()
    }
}
