# A finding may rest on any file, so both hooks check a whole folder.
- id: hornscope
  name: hornscope
  description: Report the faults of a Prolog project. Builds Hornscope, which takes Rust.
  language: python
  entry: hornscope check --format short
  args: [.]
  files: (\.(pl|plt|pro|prolog)|(^|/)hornscope\.toml)$
  pass_filenames: false

- id: hornscope-installed
  name: hornscope
  description: Report the faults of a Prolog project, with the Hornscope that is on the path.
  language: system
  entry: hornscope check --format short
  args: [.]
  files: (\.(pl|plt|pro|prolog)|(^|/)hornscope\.toml)$
  pass_filenames: false
