"""Times VTK's flying edges on a raw volume. Arguments: a JSON description, the threshold and the number of runs."""

import json
import sys
import time

from vtkmodules.vtkCommonCore import vtkSMPTools
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D
from vtkmodules.vtkIOImage import vtkImageReader2

volume, threshold, runs = json.loads(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])

reader = vtkImageReader2()
reader.SetFileName(volume["path"])
reader.SetFileDimensionality(3)
reader.FileLowerLeftOn()
reader.SetDataExtent(*(end for side in volume["dimensions"] for end in (0, side - 1)))
if volume["bits"] == 8:
    reader.SetDataScalarTypeToUnsignedChar()
else:
    reader.SetDataScalarTypeToUnsignedShort()
reader.Update()

times = []
for _ in range(runs):
    edges = vtkFlyingEdges3D()
    edges.SetInputData(reader.GetOutput())
    edges.SetValue(0, (threshold - volume["intercept"]) / volume["slope"])
    # Ours makes only points and triangles too.
    edges.ComputeNormalsOff()
    edges.ComputeScalarsOff()
    start = time.perf_counter()
    edges.Update()
    times.append(1000 * (time.perf_counter() - start))

threads = vtkSMPTools.GetEstimatedNumberOfThreads()
print(json.dumps({"times": times, "triangles": edges.GetOutput().GetNumberOfPolys(), "threads": threads}))
