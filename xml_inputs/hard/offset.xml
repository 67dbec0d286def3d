<!-- A small variation on top of a large Dirichlet value. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="4 4"/>
    <Parameter name="Warp" type="double" value="0.1"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="12"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="1e-3"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="wall">
        <Parameter name="Sides" type="string" value="left"/>
        <Parameter name="Value" type="string" value="300"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
