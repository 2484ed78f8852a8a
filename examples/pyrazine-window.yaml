# Wigner samples of the model in pyrazine-lvc.yaml that light of 4.8 eV excites. A job starts from them with
#   initial: { configurations: { file: results/pyrazine-window/initial-conditions.json } }
task: initial-conditions
model: { file: pyrazine/LVC.template }
temperature: 300 K
window: { centre: 4.8 eV, halfWidth: 0.1 eV }
count: 500
seed: 1
