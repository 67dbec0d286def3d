<!-- The default example: a heated plate with six cooled holes and an insulated rim. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Flower"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="4"/>
    <Parameter name="Subdivisions" type="int" value="32"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="10 + 3*y + 2*x"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="cooling">
        <Parameter name="Type" type="string" value="Dirichlet"/>
        <Parameter name="Sides" type="string" value="holes"/>
        <Parameter name="Value" type="string" value="0"/>
      </ParameterList>
      <ParameterList name="hub">
        <Parameter name="Type" type="string" value="Dirichlet"/>
        <Parameter name="Sides" type="string" value="centre"/>
        <Parameter name="Value" type="string" value="0.3"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
