<!-- A stiff layer at the wall, whose residual hides that of the soft rest. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="4 4"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="16"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Diffusion" type="string" value="x &lt; 0.25 ? 1e8 : 1"/>
    <Parameter name="Source" type="string" value="10*sin(7*y)"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="warm">
        <Parameter name="Sides" type="string" value="left"/>
        <Parameter name="Value" type="string" value="300"/>
      </ParameterList>
      <ParameterList name="cool">
        <Parameter name="Sides" type="string" value="right"/>
        <Parameter name="Value" type="string" value="299"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
