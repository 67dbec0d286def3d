<!-- An L whose patches halve six times toward its re-entrant corner, where the gradient is singular.
     Each line of the two arrays is one ring of patches, from the outside in. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="File" type="string" value="corner.g2"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Patch Degrees" type="Array(int)" value="{
      3, 3, 3, 3, 3, 3, 3, 3, 3,
      3, 3, 3, 3, 3, 3, 3, 3, 3,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2}"/>
    <Parameter name="Patch Subdivisions" type="Array(int)" value="{
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 2, 2, 2, 2, 2, 2,
      2, 2, 2, 8, 2, 2, 2, 8, 2, 2, 2, 8}"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="0"/>
    <Parameter name="Exact Solution" type="string" value="(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y - x, x + y))"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="rim">
        <Parameter name="Sides" type="string" value="all"/>
        <Parameter name="Value" type="string" value="(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y - x, x + y))"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
