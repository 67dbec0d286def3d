<!-- NURBS on an exact ring, with a variable diffusion and a flux through the outer circle. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Annulus"/>
    <Parameter name="Patches" type="string" value="6 2"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="8"/>
    <Parameter name="Basis" type="string" value="NURBS"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Diffusion" type="string" value="1 + x^2"/>
    <Parameter name="Source" type="string" value="-2*x*y"/>
    <Parameter name="Exact Solution" type="string" value="x*y"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="inside">
        <Parameter name="Type" type="string" value="Dirichlet"/>
        <Parameter name="Sides" type="string" value="inner"/>
        <Parameter name="Value" type="string" value="x*y"/>
      </ParameterList>
      <ParameterList name="outside">
        <Parameter name="Type" type="string" value="Neumann"/>
        <Parameter name="Sides" type="string" value="outer"/>
        <Parameter name="Value" type="string" value="(1 + x^2)*(y*nx + x*ny)"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
