<!-- Stiff inclusions, some of them on interfaces. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="4 4"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="24"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Diffusion" type="string" value="sin(40*x)*sin(37*y) &gt; 0.5 ? 1e6 : 1"/>
  </ParameterList>
</ParameterList>
