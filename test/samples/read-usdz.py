"""Prints, as JSON, what OpenUSD finds in each USDZ file that is named.

`faults` lists what usdchecker lets through, though Apple's renderer would draw it wrongly or not at all.
"""
import json
import sys
from functools import cache

from pxr import Gf, Sdf, Usd, UsdGeom, UsdShade

DRAWN_TYPES = {"Xform", "Scope", "Mesh", "Material", "Shader"}


def read(path):
    stage = Usd.Stage.Open(path)
    faults = set()

    def require(condition, fault):
        if not condition:
            faults.add(fault)

    require(UsdGeom.GetStageUpAxis(stage) == "Y", "Y is not up")
    require(UsdGeom.GetStageMetersPerUnit(stage) == 1, "the unit is not the metre")

    @cache
    def count_triangles(shape_path):
        """Checks a geometry once, however many prims refer to it."""
        mesh = UsdGeom.Mesh(stage.GetPrimAtPath(shape_path))
        points, indices = mesh.GetPointsAttr().Get(), mesh.GetFaceVertexIndicesAttr().Get()
        counts, normals = mesh.GetFaceVertexCountsAttr().Get(), mesh.GetNormalsAttr().Get()
        is_valid, _ = UsdGeom.Mesh.ValidateTopology(indices, counts, len(points))
        require(is_valid and set(counts) == {3}, "the topology is invalid")
        require(len(normals) == len(points), "the normals do not match the points")
        require(all(abs(it.GetLength() - 1) < 1e-3 for it in normals), "a normal is not of unit length")
        require(mesh.GetExtentAttr().Get() == UsdGeom.PointBased.ComputeExtent(points), "the extent is wrong")
        for primvar in UsdGeom.PrimvarsAPI(mesh).GetPrimvarsWithAuthoredValues():
            require(len(primvar.Get()) == len(points), "a primvar does not match the points")
        return len(counts)

    transforms, bounds = UsdGeom.XformCache(), Gf.Range3d()
    triangles, names, materials = 0, set(), {}
    for prim in stage.Traverse():
        require(prim.GetTypeName() in DRAWN_TYPES, f"{prim.GetTypeName()} is not drawn")
        names.add(prim.GetDisplayName() or prim.GetName())
        if prim.IsA(UsdGeom.Xformable):
            require(UsdGeom.Xformable(prim).GetLocalTransformation().GetDeterminant() >= 0, "a node mirrors")
        if not prim.IsA(UsdGeom.Mesh):
            continue
        mesh = UsdGeom.Mesh(prim)
        require(not mesh.GetDoubleSidedAttr().Get(), "a mesh is double-sided")
        require(mesh.GetSubdivisionSchemeAttr().Get() == "none", "a mesh is subdivided")
        material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()
        require(material, "a mesh has no material")
        if material:
            name = material.GetPrim().GetName()
            inputs = materials[name] = materials.get(name) or read_inputs(material)
            sources = [it for it in inputs.values() if isinstance(it, dict)]
            for source in sources:
                primvar = UsdGeom.PrimvarsAPI(prim).GetPrimvar(source.get("st", source)["varname"])
                require(primvar.HasAuthoredValue(), "a material reads a primvar that its mesh lacks")
            packed = {it["file"] for it in sources if it["output"] in ("g", "b", "a")}
            require(len(packed) <= 1, "a material has two packed textures")

        triangles += count_triangles(prim.GetPrimStack()[-1].path)
        bounds.UnionWith(Gf.Range3d(*map(Gf.Vec3d, UsdGeom.Boundable.ComputeExtentFromPlugins(
            mesh, Usd.TimeCode.Default(), transforms.GetLocalToWorldTransform(prim)))))

    return {
        "faults": sorted(faults),
        "triangles": triangles,
        "min": list(bounds.min),
        "max": list(bounds.max),
        "names": sorted(names),
        "materials": materials,
    }


def read_inputs(material):
    return describe(material.ComputeSurfaceSource()[0])


def describe(shader):
    """Returns a shader's inputs, each as its value or as the shader that it is connected to."""
    inputs = {}
    for each in shader.GetInputs():
        sources, _ = each.GetConnectedSources()
        if sources:
            inputs[each.GetBaseName()] = {**describe(sources[0].source), "output": sources[0].sourceName}
        else:
            inputs[each.GetBaseName()] = each.Get()
    return inputs


def to_json(value):
    return value.path if isinstance(value, Sdf.AssetPath) else list(value)


print(json.dumps([read(path) for path in sys.argv[1:]], default=to_json))
