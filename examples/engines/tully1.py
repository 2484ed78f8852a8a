"""Tully's first model, served to hopswarm: a line of JSON in, a line of JSON out. See docs/engines.md."""
import json
import math
import sys

for line in sys.stdin:
    request = json.loads(line)
    [x] = request["position"]
    decay = math.exp(-1.6 * abs(x))
    v, dv = math.copysign(0.01 * (1 - decay), x), 0.016 * decay
    c = 0.005 * math.exp(-x * x)
    dc = -2 * x * c
    diabatic = {"matrix": [[v, c], [c, -v]], "gradients": [[[dv], [dc]], [[dc], [-dv]]]}
    print(json.dumps({"id": request["id"], "diabatic": diabatic}), flush=True)
