# Written by `make reference`.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties:
  stars:
    description: The star list.
    type: string
    default: config/stars.tsv
  marks:
    description: The marks file, if there is one. The report's exports, `marks-export-*.csv`, are read from beside
      it.
    type: string
    default: config/marks.csv
  pack:
    description: Stars in one batch; 0 or 1 gives each star its own jobs. By default, only small stars share them.
    type:
    - integer
    - 'null'
    minimum: 0
    default: null
  sheets:
    description: Which stars get a sheet; `notable` ones have a modulation, a further mode or a doubtful period.
    enum:
    - all
    - notable
    - none
    default: all
  tables:
    description: Which stars keep more tables than their summary.
    enum:
    - all
    - notable
    - none
    default: all
  max_downloads:
    description: Stars to download at the same time.
    type: integer
    minimum: 1
    default: 2
  paper:
    description: A file to use in place of the workflow's config/paper.yaml.
    type:
    - string
    - 'null'
    default: null
  download:
    type: object
    properties:
      cadence:
        description: Cadence to fetch.
        enum:
        - long
        - short
        default: long
      quarters:
        description: Kepler quarters, K2 campaigns or TESS sectors to fetch; empty for all.
        type: array
        items:
          type: integer
          minimum: 0
        default: []
      author:
        description: The pipeline, as lightkurve names it, such as `QLP`; by default the mission's own.
        type:
        - string
        - 'null'
        pattern: ^[A-Za-z0-9-]+$
        default: null
      timeout:
        description: Seconds of silence after which a request is given up.
        type: number
        exclusiveMinimum: 0
        default: 60.0
      attempts:
        description: Tries for each request.
        type: integer
        minimum: 1
        maximum: 20
        default: 4
      backoff:
        description: Seconds before the second try; they double each time.
        type: number
        minimum: 0
        default: 5.0
      retry_empty:
        description: Ask again at each run about stars and files that the archive lacked.
        type: boolean
        default: true
    additionalProperties: false
  read:
    type: object
    properties:
      time_column:
        description: 'The column of times: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      mag_column:
        description: 'The column of magnitudes: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      flux_column:
        description: 'The column of fluxes, such as `pdcsap_flux`: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      error_column:
        description: 'The column of errors, `none` for none: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      band_column:
        description: 'The column of bands, `none` for none: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      chunk_column:
        description: 'The column of quarters or sectors, `none` for none: a name, or a position from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      band:
        description: The band to fit where there are several, or `all` to fit them together. It also names the band
          of a file that states none.
        type:
        - string
        - integer
        - 'null'
        default: null
      time_system:
        description: The time system of files that state none.
        enum:
        - JD
        - MJD
        - BKJD
        - BTJD
        - null
        default: null
      quality_mask:
        description: 'Flags that drop a point: lightkurve''s `none`, `default`, `hard` or `hardest`, or a bit mask.'
        type:
        - string
        - integer
        pattern: ^(none|default|hard|hardest)$
        minimum: 0
        default: default
      barycentric:
        description: Whether the times are corrected to the Sun or barycentre already; by default the file says.
        type:
        - boolean
        - 'null'
        default: null
      star_column:
        description: 'The column of the stars'' names in a table of many, `none` for none: a name, or a position
          from 1.'
        type:
        - string
        - integer
        - 'null'
        minimum: 1
        default: null
      star:
        description: The star to take from a table of many.
        type:
        - string
        - integer
        - 'null'
        default: null
      same_star:
        description: Join files and rows even if their names, positions or periods differ.
        type: boolean
        default: false
      crowding:
        description: Take the neighbours' light out of SAP flux, by the header's `CROWDSAP`.
        type: boolean
        default: true
      reference_band:
        description: The band of the catalog's plain columns; by default that of most of the survey's points.
        type:
        - string
        - integer
        - 'null'
        default: null
      exclude:
        description: Spans of time to leave out, as `[300, 310]` or `[[300, 310], [412, 413]]`.
        type: array
        items:
          type:
          - number
          - array
          items:
            type: number
        default: []
    additionalProperties: false
  segment:
    type: object
    properties:
      tolerance:
        description: How far a time may lie from its grid point, in cadences.
        type: number
        exclusiveMinimum: 0
        maximum: 0.25
        default: 0.05
      max_gap:
        description: A longer gap starts a new segment, in days.
        type: number
        exclusiveMinimum: 0
        default: 10.0
    additionalProperties: false
  select:
    type: object
    properties:
      min_frequency:
        description: Lower end of the search for f0, in cycles a day.
        type: number
        exclusiveMinimum: 0
        default: 0.4
      max_frequency:
        description: Upper end of the search for f0, in cycles a day.
        type: number
        exclusiveMinimum: 0
        maximum: 100
        default: 10.0
      min_amplitude:
        description: A smaller first harmonic is `no_pulsation`, in magnitudes.
        type: number
        minimum: 0
        default: 0.005
      n_harmonics:
        description: Pins the number of harmonics.
        type:
        - integer
        - 'null'
        minimum: 1
        maximum: 100
        default: null
      max_harmonics:
        description: The most harmonics to try.
        type: integer
        minimum: 1
        maximum: 100
        default: 40
      knot_spacing:
        description: Pins the knot spacing, in days.
        type:
        - number
        - 'null'
        exclusiveMinimum: 0
        default: null
      n_splines:
        description: Pins the number of splines J, in place of `knot_spacing`.
        type:
        - integer
        - 'null'
        minimum: 1
        default: null
      min_knot_spacing:
        description: The closest knots to try, in days.
        type: number
        exclusiveMinimum: 0
        default: 1.5
      tau:
        description: 'Pins τ: one number, or one per curve (trend, cos 1, sin 1, …).'
        type:
        - number
        - array
        - 'null'
        minimum: 0
        items:
          type: number
          minimum: 0
        default: null
      degree:
        description: Degree of the B-splines.
        type: integer
        minimum: 0
        maximum: 5
        default: 3
      penalty_order:
        description: Pins the order of the difference penalty.
        type:
        - integer
        - 'null'
        minimum: 1
        maximum: 4
        default: null
      extra_frequencies:
        description: Frequencies to fit after the harmonics from the start, in cycles a day.
        type: array
        items:
          type: number
          exclusiveMinimum: 0
        default: []
      criterion:
        description: '`aicc`: τ from the data, the rest by corrected AIC. `paper`: the paper''s AIC over the grids
          below.'
        enum:
        - aicc
        - paper
        default: aicc
      n_splines_grid:
        description: 'For `paper`: the values of J to try.'
        type: array
        items:
          type: integer
          minimum: 1
        default: []
      tau_groups:
        description: 'For `paper`: runs of curves that share a τ, from the trend on, as `{curves: 10, tau: [0, 0.1]}`.'
        type: array
        items:
          type: object
          properties:
            curves:
              type: integer
              minimum: 1
            tau:
              type: array
              items:
                type: number
                minimum: 0
              minItems: 1
          required:
          - curves
          - tau
          additionalProperties: false
        default: []
    additionalProperties: false
  fit:
    type: object
    properties:
      weighted:
        description: Weight the points by their errors, where they have any.
        type: boolean
        default: true
      outlier_sigma:
        description: Reject residuals beyond this many local deviations; 0 keeps all.
        type: number
        minimum: 0
        default: 5.0
      chunk_steps:
        description: Fit a scale and an offset for each quarter or sector.
        type: boolean
        default: true
      follow_instrument:
        description: In data from space, fit the instrument's trend and drift, and mask glitches and blended eclipses.
        type: boolean
        default: true
    additionalProperties: false
  prewhiten:
    type: object
    properties:
      max_extra:
        description: The most frequencies to add.
        type: integer
        minimum: 0
        maximum: 50
        default: 12
      snr:
        description: Pins the S/N threshold, which otherwise grows with N.
        type:
        - number
        - 'null'
        exclusiveMinimum: 0
        default: null
      max_frequency:
        description: Search up to here or to the Nyquist frequency, in cycles a day.
        type: number
        exclusiveMinimum: 0
        maximum: 1000
        default: 50.0
      exclude:
        description: 'Frequencies that are not to be fitted or taken for modes, in cycles a day: one, or a list.'
        type:
        - number
        - array
        exclusiveMinimum: 0
        items:
          type: number
          exclusiveMinimum: 0
        default: []
    additionalProperties: false
  spectrum:
    type: object
    properties:
      bandwidth:
        description: Standard deviation of the Gaussian smoothing, in cycles a day.
        type: number
        exclusiveMinimum: 0
        default: 0.2
      n_null:
        description: Noise samples behind the null band and `whiteness_p`.
        type: integer
        minimum: 19
        maximum: 9999
        default: 99
      seed:
        description: Seed of those samples.
        type: integer
        minimum: 0
        default: 0
    additionalProperties: false
  modulation:
    type: object
    properties:
      period:
        description: Sets the main modulation period by hand, in days. It is used as it is, and tested.
        type:
        - number
        - 'null'
        exclusiveMinimum: 0
        default: null
      min_period:
        description: Shortest modulation period to seek, in days.
        type: number
        minimum: 1
        default: 3.0
      min_cycles:
        description: Cycles that a period must cover to count.
        type: number
        minimum: 1
        default: 2.0
      false_alarm:
        description: False-alarm probability of each test.
        type: number
        exclusiveMinimum: 0
        maximum: 0.5
        default: 0.001
      min_depth:
        description: 'Smaller changes do not count: a fraction of the amplitude, or radians of phase.'
        type: number
        minimum: 0
        default: 0.002
    additionalProperties: false
  compare:
    type: object
    properties:
      model:
        description: A parametric model to fit beside the splines.
        enum:
        - none
        - benko2011
        - benko2018
        default: none
      n_harmonics:
        description: Its most harmonics; never more than the spline model has.
        type: integer
        minimum: 1
        maximum: 100
        default: 15
      n_terms:
        description: Its harmonics of the modulation frequency.
        type: integer
        minimum: 1
        maximum: 10
        default: 1
    additionalProperties: false
  classify:
    type: object
    properties:
      type:
        description: Sets `variable_type` by hand.
        enum:
        - RRab
        - RRc
        - RRd
        - other
        - null
        default: null
    additionalProperties: false
additionalProperties: false
