//! Each stage and the whole run, on a folder of models and on generated networks.
//!
//! `GFBC_MODELS` names the folder, and `GFBC_SIZES` lists the sizes to generate. With the
//! argument `growth`, it prints how the time grows from each size to the next.

#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

mod families;
mod growth;
mod stages;

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs, thread};

use biodivine_lib_param_bn::BooleanNetwork;
use biodivine_lib_param_bn::symbolic_async_graph::SymbolicContext;
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use gfbc::{Model, Options};

use self::families::{Family, LOSSLESS};
use self::stages::{File, STAGES};

fn main() {
    // AEON's parser recurses on the depth of a formula.
    let benchmarks = thread::Builder::new().stack_size(1 << 30).spawn(|| {
        if env::args().any(|argument| argument == "growth") {
            return growth::print(&sizes());
        }
        let criterion = Criterion::default().sample_size(10).warm_up_time(Duration::from_secs(1));
        let mut criterion =
            criterion.measurement_time(Duration::from_secs(2)).configure_from_args();
        collection(&mut criterion);
        generated(&mut criterion);
        criterion.final_summary();
    });
    benchmarks.expect("the thread starts").join().expect("the benchmarks finish");
}

/// One group for each extension in the folder.
fn collection(criterion: &mut Criterion) {
    let mut files = models();
    files.sort_by(|a, b| (a.extension(), &a.name).cmp(&(b.extension(), &b.name)));
    for files in files.chunk_by(|a, b| a.extension() == b.extension()) {
        let mut group = criterion.benchmark_group(format!("folder/{}", files[0].extension()));
        let bytes = files.iter().map(|file| file.bytes.len() as u64).sum();
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Bytes(bytes));
        let options = Options::new();
        group.bench_function("whole", |bencher| {
            bencher.iter(|| files.iter().for_each(|file| file.run(&options)));
        });
        for preserve in LOSSLESS {
            let options = Options::new().preserve(preserve);
            group.bench_function(preserve.to_string(), |bencher| {
                bencher.iter(|| files.iter().for_each(|file| file.run(&options)))
            });
        }
        for (stage, name) in STAGES.into_iter().enumerate() {
            group.bench_function(name, |bencher| {
                let pass = || files.iter().map(|file| file.time(&options)[stage]).sum::<Duration>();
                bencher.iter_custom(|passes| (0..passes).map(|_| pass()).sum());
            });
        }
        if files[0].extension() == "aeon" {
            group.bench_function("lib-param-bn", |bencher| {
                bencher.iter(|| files.iter().for_each(load_in_aeon));
            });
        }
    }
}

/// The files of the folder that are models.
fn models() -> Vec<File> {
    let corpus = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("corpus");
    let folder = env::var_os("GFBC_MODELS").map_or_else(corpus, PathBuf::from);
    let entries = fs::read_dir(folder).expect("GFBC_MODELS names a folder");
    let file = |path: PathBuf| {
        let file = File { name: path.display().to_string(), bytes: fs::read(path).ok()? };
        let reduces = |model: Model| model.reduce(&Options::new()).is_ok();
        Model::read(&file.name, &file.bytes).is_ok_and(reduces).then_some(file)
    };
    entries.filter_map(|entry| file(entry.ok()?.path())).collect()
}

/// Parses a file and builds its update BDDs, and no more.
fn load_in_aeon(file: &File) {
    let text = str::from_utf8(&file.bytes).expect("AEON reads only UTF-8");
    let network = BooleanNetwork::try_from(text).expect("AEON reads the file");
    let context = SymbolicContext::new(&network).expect("AEON has room for the variables");
    for rule in network.variables().filter_map(|it| network.get_update_function(it).as_ref()) {
        black_box(context.mk_fn_update_true(rule));
    }
}

fn sizes() -> Vec<usize> {
    let sizes = env::var("GFBC_SIZES").unwrap_or_else(|_| "10000,100000".to_owned());
    sizes.split(',').map(|size| size.parse().expect("GFBC_SIZES lists numbers")).collect()
}

fn generated(criterion: &mut Criterion) {
    for family in Family::ALL {
        let mut group = criterion.benchmark_group(format!("generated/{}", family.name()));
        group.sampling_mode(SamplingMode::Flat);
        for (name, options) in family.reductions() {
            for size in sizes() {
                group.throughput(Throughput::Elements(size as u64));
                group.bench_function(BenchmarkId::new(&name, size), |bencher| {
                    let file = family.file(size);
                    bencher.iter(|| file.run(&options));
                });
            }
        }
    }
}
