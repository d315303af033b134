# A study file. Each `description` completes the message "... must be ".
$schema: https://json-schema.org/draft/2020-12/schema
type: object
description: a mapping with the keys version and domains
required: [version, domains]
additionalProperties: false
properties:
  version: {enum: [1, "1"], description: "1"}
  domains: {$ref: "#/$defs/domains"}
  time_limit: {$ref: "#/$defs/limit"}
  memory_limit: {$ref: "#/$defs/limit"}
  solves:
    $ref: "#/$defs/blocks"
    items:
      required: [solver, d]
      additionalProperties: false
      properties:
        domains: {$ref: "#/$defs/domains"}
        solver: {$ref: "#/$defs/solvers"}
        quadrature: {$ref: "#/$defs/quadratures"}
        glue: {$ref: "#/$defs/glues"}
        d: {$ref: "#/$defs/levels"}
        eps: {$ref: "#/$defs/tolerances"}
        time_limit: {$ref: "#/$defs/limit"}
  references:
    $ref: "#/$defs/blocks"
    items:
      required: [solver, vertices]
      additionalProperties: false
      properties:
        domains: {$ref: "#/$defs/domains"}
        solver: {$ref: "#/$defs/references"}
        vertices: {$ref: "#/$defs/sizes"}
        time_limit: {$ref: "#/$defs/limit"}
  eranks: {$ref: "#/$defs/operator_blocks"}
  assembly: {$ref: "#/$defs/operator_blocks"}
  ordering:
    $ref: "#/$defs/blocks"
    items:
      required: [d]
      additionalProperties: false
      properties:
        domains: {$ref: "#/$defs/domains"}
        d: {$ref: "#/$defs/levels"}
        time_limit: {$ref: "#/$defs/limit"}

$defs:
  blocks:
    type: array
    description: a list of blocks, each on a line that starts with "- "
    items: {type: object, description: "a block such as {d: 2..5, ...}"}
  operator_blocks:
    $ref: "#/$defs/blocks"
    items:
      required: [d, eps]
      additionalProperties: false
      properties:
        domains: {$ref: "#/$defs/domains"}
        d: {$ref: "#/$defs/levels"}
        eps: {$ref: "#/$defs/tolerances"}
        time_limit: {$ref: "#/$defs/limit"}
  limit:
    description: a positive number
    type: [string, number]
    pattern: '^(?=[0.]*[1-9])\d{0,9}\.?\d{0,9}([eE]\+?\d)?$'

  # Each of these is one value, or a list of them.
  domains:
    description: a name of up to 80 characters, without / \ { } < > or a leading dot
    type: [string, array]
    pattern: '^[^./\\{}<>\x00-\x1f][^/\\{}<>\x00-\x1f]{0,79}$'
    minItems: 1
    items: {$ref: "#/$defs/domains"}
  solvers:
    description: paper, stable or ttpy
    type: [string, array]
    pattern: ^(paper|stable|ttpy)$
    items: {$ref: "#/$defs/solvers"}
  references:
    description: dolfinx-direct, dolfinx-cg or dolfinx-p2
    type: [string, array]
    pattern: ^dolfinx-(direct|cg|p2)$
    items: {$ref: "#/$defs/references"}
  quadratures:
    description: midpoint or gauss
    type: [string, array]
    pattern: ^(midpoint|gauss)$
    items: {$ref: "#/$defs/quadratures"}
  glues:
    description: all or sides
    type: [string, array]
    pattern: ^(all|sides)$
    items: {$ref: "#/$defs/glues"}
  levels:
    description: a whole number from 2 to 20, or a range such as 2..9
    type: [string, integer, array]
    pattern: '^([2-9]|1\d|20)( *\.\. *([2-9]|1\d|20))?$'
    items: {$ref: "#/$defs/levels"}
  tolerances:
    description: a number such as 1e-8, or a range of powers of ten such as 1e-3..1e-10
    type: [string, number, array]
    pattern: '^((\d+\.?\d*|\.\d+)([eE]-?\d\d?)?|1[eE]-\d\d? *\.\. *1[eE]-\d\d?)$'
    items: {$ref: "#/$defs/tolerances"}
  sizes:
    description: a number such as 500 or 2.4e6
    type: [string, number, array]
    pattern: '^\d{1,9}\.?\d*([eE]\+?0?\d)?$'
    items: {$ref: "#/$defs/sizes"}
