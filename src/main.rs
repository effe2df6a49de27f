use osghotrg::{analysis::*, progress::*, theory::*};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let mut p = Params::default();
    p.lattice = a[1].parse().unwrap(); p.nmax = a[2].parse().unwrap(); p.bond = a[3].parse().unwrap();
    p.mass = a[4].split(',').map(|x| x.parse().unwrap()).collect(); p.mu = a[5].split(',').map(|x| x.parse().unwrap()).collect();
    let has = |s: &str| a[6..].iter().any(|x| x == s);
    if has("plain") { p.method.scheme = Scheme::Plain } if has("matched") { p.method.scheme = Scheme::Matched }
    if has("su2") { p.colors = 2 } if has("su4") { p.colors = 4 }
    let c = Control::default();
    let t = std::time::Instant::now();
    if has("t") { let mut task = Task::new(p.clone(), Job::TRANSITION); task.errors = has("e"); let o = task.perform(&c).unwrap();
      for t in &o.transitions { println!("{} {:?} {:?} {:?}", t.status, t.reason, t.plateaus, t.half_height); for f in [&t.rho_fit,&t.sigma_fit].into_iter().flatten() { println!("  mu {:.7?} {} {:.1?} a {:.3?} {} rms {:.5?}", f.mu_c.raw, f.mu_c.determined, f.mu_c.error.map(|e| e*1e6), f.a.raw, f.a.determined, f.rms); } }
      println!("  {:?} {:?} {:?}", o.warnings, t.elapsed(), c); return; }
    let mut r = Run::new(&p, &c).unwrap();
    let el = t.elapsed();
    if has("s") { r.add_sigma(&c).unwrap(); }
    println!("{:?} {:?}", r.at(&p.mu), el);
    if has("v") { println!("{:?}", r.contraction.merge_cost); for s in r.spectra() { println!("{} {} {} {:?}", s.step, s.direction, s.link, s.orders.iter().map(|o| (o.kept.len(), o.dropped.len(), format!("{:.1e}",o.discarded_weight))).collect::<Vec<_>>()); } }
}
