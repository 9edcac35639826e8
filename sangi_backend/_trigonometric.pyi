from ._core.signatures import CosineManyAxes, CosineOneAxis

dct: CosineOneAxis
dctn: CosineManyAxes
idct: CosineOneAxis
idctn: CosineManyAxes
dst: CosineOneAxis
dstn: CosineManyAxes
idst: CosineOneAxis
idstn: CosineManyAxes
