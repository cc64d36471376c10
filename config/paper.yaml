# The settings of `make paper`. τ is ordered trend, cos 1, sin 1, cos 2, …
# Each seed is the number of its figure; none was chosen for its result.
aic_curve:
  seed: 1
  n_points: 500
  n_splines: 13
  max_tau: 200.0
  n_tau: 41

monte_carlo:
  seed: 2
  n_points: 500
  replications: 200
  variance: 2.0
  sinusoidal: {frequencies: [20, 50], n_splines: 33, penalty_order: 2, tau: [50, 1, 2, 10, 1]}
  polynomial: {frequencies: [15, 20], n_splines: 6, penalty_order: 4, tau: [3, 3, 3, 3, 3]}

blazhko_star:
  seed: 3
  n_points: 1000
  # The figure shows the first; the others measure the coverage of its bands.
  replications: 200
  variance: 0.005
  n_splines: 18
  tau: [5, 1, 0.1, 0.1, 0.1, 0.1, 1, 0.1, 4]

ar2_spectrum:
  seed: 4
  replications: 500
  bandwidth: 0.3

v783:
  period: 0.6207001
  modulation_frequency: 0.036058
  n_harmonics: 15
  # The extra frequencies are j·f0 + extra_offset.
  extra_orders: [11, 12, 13, 14]
  extra_offset: 0.6035
  n_splines_grid: [8, 13, 23, 33]
  tau_groups:
    - {curves: 1, tau: [0, 0.1, 10]}
    - {curves: 10, tau: [0, 0.1, 10, 100]}
    - {curves: 10, tau: [0, 0.1, 10, 100]}
    - {curves: 10, tau: [0, 0.1, 10, 100]}
    - {curves: 8, tau: [0, 0.1, 10, 100]}
  bandwidth: 7.2

data:
  url: https://raw.githubusercontent.com/DarlinSoto/Modulation-models/6c14b0e2ee9cf07aae43c7bb4fe2366938b284f5/V783.txt
  sha256: 5b783fb34a0f8d80276432a8626a154a3ebf915ada867fb92f0d5119179009c0
