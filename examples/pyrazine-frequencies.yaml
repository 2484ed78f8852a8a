# The minimum of S1 in the model of pyrazine-lvc.yaml, and its modes. Coupling to S2 softens mode 10a.
task: frequencies
model: { file: pyrazine/LVC.template }
state: 1
