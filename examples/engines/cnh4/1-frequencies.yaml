# Optimises CNH4+ and finds its normal modes. From this folder: hopswarm run 1-frequencies.yaml --out modes
task: frequencies
model:
  engine: { name: nwchem, method: hf, basis: 6-31g }
  molecule: { file: guess.xyz, charge: 1 }
