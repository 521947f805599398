//! The places where objects meet. Inlets and outlets that are connected under pressure are one point, with one node.

use rustc_hash::FxHashMap;

use crate::catalog::Kind::*;
use crate::model::ObjectId;
use crate::system::input::Input;

pub struct Points {
    /// Each object's inlet; its outlet is the next point.
    inlets: FxHashMap<ObjectId, usize>,
    /// A union-find forest.
    parents: Vec<usize>,
    nodes: FxHashMap<usize, usize>,
}

impl Points {
    pub fn new(input: &Input) -> Self {
        let inlets: FxHashMap<_, _> =
            input.model.objects().enumerate().map(|(place, (id, _))| (id, 2 * place)).collect();
        let mut points = Self { parents: (0..2 * inlets.len()).collect(), inlets, nodes: FxHashMap::default() };
        for (id, object) in input.model.objects() {
            if matches!(object.kind, Reservoir | Junction | JunctionGate | CreekIntake | PressurePoint) {
                points.join(points.inlet(id), points.outlet(id));
            }
            for next in input.item(id).below() {
                // A junction's inputs are tunnels of its own, and gates and rivers run free.
                if matches!((object.kind, next.kind()), (_, Plant | Tunnel) | (Plant | Tunnel, Reservoir)) {
                    points.join(points.outlet(id), points.inlet(next.id));
                }
            }
        }
        points
    }

    pub fn inlet(&self, object: ObjectId) -> usize {
        self.root(self.inlets[&object])
    }

    pub fn outlet(&self, object: ObjectId) -> usize {
        self.root(self.inlets[&object] + 1)
    }

    pub fn node(&self, point: usize) -> Option<usize> {
        self.nodes.get(&point).copied()
    }

    pub fn set_node(&mut self, point: usize, node: usize) {
        self.nodes.insert(point, node);
    }

    fn root(&self, mut point: usize) -> usize {
        while self.parents[point] != point {
            point = self.parents[point];
        }
        point
    }

    fn join(&mut self, one: usize, other: usize) {
        self.parents[one.max(other)] = one.min(other);
    }
}
