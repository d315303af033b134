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
  repeats: {$ref: "#/$defs/repeats"}
  question: {$ref: "#/$defs/question"}
  solves: {$ref: "#/$defs/solver_blocks"}
  references: {$ref: "#/$defs/solver_blocks"}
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
  # Any other key is a setting, which the solver checks.
  solver_blocks:
    $ref: "#/$defs/blocks"
    items:
      required: [solver]
      propertyNames:
        description: written with keys of up to 40 letters, digits or _
        pattern: '^[A-Za-z]\w{0,39}$'
      properties:
        domains: {$ref: "#/$defs/domains"}
        solver: {$ref: "#/$defs/solvers"}
        time_limit: {$ref: "#/$defs/limit"}
        repeats: {$ref: "#/$defs/repeats"}
        ladder: {$ref: "#/$defs/setting"}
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
  repeats:
    description: a whole number from 1 to 100
    type: [string, integer]
    pattern: '^([1-9]\d?|100)$'
  question: {description: text of up to 2000 characters, type: string, maxLength: 2000}
  setting: {description: the name of one of the block's settings, type: string}

  # Each of these is one value, or a list of them.
  domains:
    description: a name of up to 80 characters, without / \ { } < > or a leading dot
    type: [string, array]
    pattern: '^[^./\\{}<>\x00-\x1f][^/\\{}<>\x00-\x1f]{0,79}$'
    minItems: 1
    items: {$ref: "#/$defs/domains"}
  solvers:
    description: a solver's name, of up to 60 letters, digits, - or _
    type: [string, array]
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]{0,59}$'
    items: {$ref: "#/$defs/solvers"}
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
