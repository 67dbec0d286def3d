<!-- Elasticity on the timing case's mesh. Set Geometry/File to the YETI footprint; without it the flower stands in. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Flower"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="4"/>
    <Parameter name="Subdivisions" type="int" value="32"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Equation" type="string" value="Elasticity"/>
    <Parameter name="Body Force" type="string" value="1 + x; -1"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="heel">
        <Parameter name="Sides" type="string" value="15:4"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
