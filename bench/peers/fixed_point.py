"""VTK's fixed-point ray caster as a Drawer (see ../protocol.ts): one line of JSON in, one line out."""

import base64
import json
import sys
import time

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (registers the window)
import vtkmodules.vtkRenderingVolumeOpenGL2  # noqa: F401 (registers what shows the rays' image)
from vtkmodules.vtkCommonCore import VTK_UNSIGNED_CHAR, VTK_UNSIGNED_SHORT, vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkPiecewiseFunction
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkIOImage import vtkImageReader2
from vtkmodules.vtkRenderingCore import (
    vtkColorTransferFunction,
    vtkLight,
    vtkRenderer,
    vtkRenderWindow,
    vtkVolume,
    vtkVolumeProperty,
)
from vtkmodules.vtkRenderingVolume import vtkFixedPointVolumeRayCastMapper


def mapper_of(setup):
    volume = setup["volume"]
    reader = vtkImageReader2()
    reader.SetFileName(volume["path"])
    reader.SetFileDimensionality(3)
    reader.FileLowerLeftOn()
    reader.SetDataScalarType(VTK_UNSIGNED_CHAR if volume["bits"] == 8 else VTK_UNSIGNED_SHORT)
    reader.SetDataExtent([end for count in volume["dimensions"] for end in (0, count - 1)])
    reader.SetDataSpacing(setup["spacing"])
    reader.Update()

    mapper = vtkFixedPointVolumeRayCastMapper()
    mapper.SetInputData(reader.GetOutput())
    mapper.AutoAdjustSampleDistancesOff()
    mapper.SetImageSampleDistance(1)
    mapper.SetSampleDistance(setup["step"])
    # There are no surfaces, so it need not read the depth buffer.
    mapper.IntermixIntersectingGeometryOff()
    if setup["mode"] == "mip":
        mapper.SetBlendModeToMaximumIntensity()
    return mapper


def property_of(transfer_function, shading):
    color = vtkColorTransferFunction()
    for point in transfer_function["color"]:
        color.AddRGBPoint(*point)
    opacity = vtkPiecewiseFunction()
    for point in transfer_function["opacity"]:
        opacity.AddPoint(*point)

    look = vtkVolumeProperty()
    look.SetColor(color)
    look.SetScalarOpacity(opacity)
    look.SetScalarOpacityUnitDistance(transfer_function["unitDistance"])
    look.SetInterpolationTypeToLinear()
    look.SetShade(shading["enabled"])
    look.SetAmbient(shading["ambient"])
    look.SetDiffuse(shading["diffuse"])
    look.SetSpecular(shading["specular"])
    look.SetSpecularPower(shading["power"])
    return look


def placement_of(setup):
    """This mapper ignores an image's direction, so the actor carries it."""
    matrix = vtkMatrix4x4()
    for column, vector in enumerate([*setup["axes"], setup["origin"]]):
        for row, value in enumerate(vector):
            matrix.SetElement(row, column, value)
    return matrix


class Drawer:
    def open(self, setup):
        actor = vtkVolume()
        actor.SetMapper(mapper_of(setup))
        actor.SetProperty(property_of(setup["transferFunction"], setup["shading"]))
        actor.SetUserMatrix(placement_of(setup))
        light = vtkLight()
        light.SetLightTypeToHeadlight()
        light.SetAmbientColor(1, 1, 1)
        self.renderer = vtkRenderer()
        self.renderer.AddLight(light)
        self.renderer.AddVolume(actor)
        self.size = setup["size"]
        self.window = vtkRenderWindow()
        self.window.SetSize(self.size, self.size)
        self.window.SetMultiSamples(0)
        # The pixels are read from the back buffer, which spares it the copy to the screen.
        self.window.SwapBuffersOff()
        self.window.AddRenderer(self.renderer)
        self.rows_from_bottom = vtkUnsignedCharArray()

    def draw(self, view):
        start = time.perf_counter()
        camera = self.renderer.GetActiveCamera()
        camera.ParallelProjectionOn()
        camera.SetParallelScale(view["height"] / 2)
        camera.SetPosition(view["position"])
        camera.SetFocalPoint(view["target"])
        camera.SetViewUp(view["up"])
        self.renderer.ResetCameraClippingRange()
        self.window.Render()
        self.window.GetRGBACharPixelData(0, 0, self.size - 1, self.size - 1, 0, self.rows_from_bottom, 0)
        return 1000 * (time.perf_counter() - start)

    def pixels(self):
        data, row = bytes(memoryview(self.rows_from_bottom)), 4 * self.size
        rows = [data[start : start + row] for start in range(0, len(data), row)]
        return base64.b64encode(b"".join(reversed(rows))).decode()


drawer = Drawer()
for line in sys.stdin:
    method, *arguments = json.loads(line)
    print(json.dumps(getattr(drawer, method)(*arguments)), flush=True)
