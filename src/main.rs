use osghotrg::{analysis::*, progress::*, theory::*};
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let mut p = Params::default();
    p.lattice = a[1].parse().unwrap(); p.nmax = a[2].parse().unwrap(); p.bond = a[3].parse().unwrap();
    p.mass = a[4].split(',').map(|x| x.parse().unwrap()).collect(); p.mu = a[5].split(',').map(|x| x.parse().unwrap()).collect();
    let has = |s: &str| a[6..].iter().any(|x| x == s);
    if has("plain") { p.method.scheme = Scheme::Plain } if has("matched") { p.method.scheme = Scheme::Matched }
    let c = Control::default();
    let t = std::time::Instant::now();
    let mut r = Run::new(&p, &c).unwrap();
    let el = t.elapsed();
    if has("s") { r.add_sigma(&c).unwrap(); }
    println!("{:?} {:?}", r.at(&p.mu), el);
    if has("v") { println!("{:?}", r.contraction.merge_cost); for s in r.spectra() { println!("{} {} {} {:?}", s.step, s.direction, s.link, s.orders.iter().map(|o| (o.kept.len(), o.dropped.len(), format!("{:.1e}",o.discarded_weight))).collect::<Vec<_>>()); } }
}
