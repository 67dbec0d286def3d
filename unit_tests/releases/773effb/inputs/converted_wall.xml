<?xml version="1.0"?>
<xml>
 <Geometry type="TensorBSpline2" id="0">
  <Basis type="TensorBSplineBasis2">
   <Basis type="BSplineBasis" index="0">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
   <Basis type="BSplineBasis" index="1">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
  </Basis>
  <coefs geoDim="2">
0 0
3 0
0 1
3 1
</coefs>
 </Geometry>
 <Geometry type="TensorBSpline2" id="1">
  <Basis type="TensorBSplineBasis2">
   <Basis type="BSplineBasis" index="0">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
   <Basis type="BSplineBasis" index="1">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
  </Basis>
  <coefs geoDim="2">
0 1
1.2 1
0 2
1.2 2
</coefs>
 </Geometry>
 <Geometry type="TensorBSpline2" id="2">
  <Basis type="TensorBSplineBasis2">
   <Basis type="BSplineBasis" index="0">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
   <Basis type="BSplineBasis" index="1">
    <KnotVector degree="1">0 0 1 1</KnotVector>
   </Basis>
  </Basis>
  <coefs geoDim="2">
1.2 1
2 1
1.2 2
2 2
</coefs>
 </Geometry>
 <MultiPatch parDim="2" id="3">
  <patches type="id_range">0 2</patches>
  <interfaces>
1 2 2 1 0 1 1 1
0 4 1 3 0 1 1 1
0 4 2 3 0 1 1 1
</interfaces>
  <boundary>
0 1
0 2
0 3
0 4
1 1
1 4
2 2
2 4
</boundary>
 </MultiPatch>
</xml>
