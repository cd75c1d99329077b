use super::*;
use std::collections::HashSet;
use std::sync::Barrier;
use std::thread::{self, ThreadId};
use std::time::Duration;

/// Runs a closure, and notes where.
struct Probe<F> {
    number: usize,
    action: F,
    ran_on: Option<ThreadId>,
}

impl<F: FnMut() + Send> Job for Probe<F> {
    type Scratch = ();

    fn run(&mut self, (): &mut ()) {
        (self.action)();
        self.ran_on = Some(thread::current().id());
    }
}

fn probe<F>(number: usize, action: F) -> Probe<F> {
    Probe { number, action, ran_on: None }
}

#[test]
fn jobs_come_back_in_order_from_no_more_threads_than_were_asked_for() {
    for threads in [1, 2, 5] {
        let mut pipeline = Pipeline::new(threads);
        let mut done = Vec::new();
        for number in 0..500 {
            while pipeline.is_full() {
                done.extend(pipeline.pop());
            }
            let nap = move || thread::sleep(Duration::from_micros(number as u64 % 7 * 50));
            pipeline.push(probe(number, nap), if number % 5 == 0 { 1 } else { MIN_SHARED_LEN });
        }
        done.extend(std::iter::from_fn(|| pipeline.pop()));
        assert!(done.iter().map(|job| job.number).eq(0..500));
        let used: HashSet<_> = done.iter().map(|job| job.ran_on.unwrap()).collect();
        assert!(used.len() <= threads && pipeline.workers.len() < threads);
    }
}

#[test]
fn all_threads_work_at_once_on_borrowed_data() {
    let barrier = Barrier::new(4);
    let meet = || _ = barrier.wait();
    thread::scope(|scope| {
        let mut pipeline = Pipeline::with_spawner(4, scope);
        for _ in 0..3 {
            (0..4).for_each(|number| pipeline.push(probe(number, meet), MIN_SHARED_LEN));
            let used: HashSet<_> = std::iter::from_fn(|| pipeline.pop()?.ran_on).collect();
            assert_eq!(used.len(), 4);
            // The next round has to wake the workers.
            thread::sleep(Duration::from_millis(20));
        }
    });
}

#[test]
fn short_jobs_behind_a_long_one_start_no_thread_and_soon_go_past_the_pipeline() {
    let mut pipeline = Pipeline::new(8);
    let mut queued = 0;
    for len in [MIN_SHARED_LEN].into_iter().chain([30; 1000]) {
        while pipeline.is_full() {
            pipeline.pop();
        }
        if pipeline.wants(len) {
            pipeline.push(probe(0, || {}), len);
            queued += 1;
        }
    }
    assert_eq!((queued, pipeline.workers.len()), (8 * JOBS_PER_THREAD, 0));
}

#[test]
fn cancelling_runs_nothing_more() {
    let mut pipeline = Pipeline::new(1);
    (0..2).for_each(|number| pipeline.push(probe(number, || {}), MIN_SHARED_LEN));
    assert!(pipeline.cancel().map(|job| (job.number, job.ran_on)).eq([(0, None), (1, None)]));
    assert!(pipeline.is_empty());
}

#[test]
fn a_drop_leaves_no_job_or_worker_behind() {
    let token = Arc::new(());
    let mut pipeline = Pipeline::new(3);
    for number in 0..6 {
        let held = Arc::clone(&token);
        let nap = move || thread::sleep(Duration::from_millis(Arc::strong_count(&held) as u64));
        pipeline.push(probe(number, nap), MIN_SHARED_LEN);
    }
    drop(pipeline);
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn the_caller_does_the_work_if_no_thread_can_be_started() {
    struct Refusing;
    impl<J> Spawner<J> for Refusing {
        type Worker = ();

        fn spawn(&self, _: Arc<Queue<J>>) -> std::io::Result<()> {
            Err(std::io::ErrorKind::OutOfMemory.into())
        }

        fn join((): ()) {}
    }
    let mut pipeline = Pipeline::with_spawner(4, Refusing);
    (0..3).for_each(|number| pipeline.push(probe(number, || {}), MIN_SHARED_LEN));
    assert!(std::iter::from_fn(|| pipeline.pop()?.ran_on).eq([thread::current().id(); 3]));
    assert!(!pipeline.wants(MIN_SHARED_LEN));
}

#[test]
#[should_panic(expected = "unlucky")]
fn a_panic_reaches_the_caller() {
    let mut pipeline = Pipeline::new(2);
    (0..4).for_each(|number| pipeline.push(probe(number, move || assert_ne!(number, 1, "unlucky")), MIN_SHARED_LEN));
    while pipeline.pop().is_some() {}
}
