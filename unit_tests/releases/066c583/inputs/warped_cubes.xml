<!-- A manufactured solution on a warped 3D grid. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="3 3 3"/>
    <Parameter name="Warp" type="double" value="0.1"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="8"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="3*pi^2*sin(pi*x)*sin(pi*y)*sin(pi*z)"/>
    <Parameter name="Exact Solution" type="string" value="sin(pi*x)*sin(pi*y)*sin(pi*z)"/>
  </ParameterList>
</ParameterList>
