"""The computations behind the figures of Motta, Soto & Catelan (2022). scripts/paper draws them."""
