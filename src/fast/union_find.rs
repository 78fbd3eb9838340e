//! Disjoint sets of the numbers from 0. Each set is known by its least member.

pub struct UnionFind(Vec<usize>);

impl UnionFind {
    pub fn new(len: usize) -> Self {
        Self((0..len).collect())
    }

    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        let parents = &mut self.0;
        while parents[member] != member {
            parents[member] = parents[parents[member]];
            member = parents[member];
        }
        member
    }

    /// For the least member of each set, the set's size. For the others, 0.
    pub fn sizes(mut self) -> Vec<usize> {
        let mut sizes = vec![0; self.0.len()];
        (0..sizes.len()).for_each(|member| sizes[self.find(member)] += 1);
        sizes
    }

    /// Unites each member with its image under a permutation.
    pub fn unite_images(&mut self, images: &[u32]) {
        images
            .iter()
            .enumerate()
            .for_each(|(member, &image)| _ = self.unite(member, image as usize));
    }

    /// Returns false if they were in one set already.
    #[inline]
    pub fn unite(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other)] = one.min(other);
        one != other
    }
}
