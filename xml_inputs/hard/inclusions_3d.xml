<!-- Stiff inclusions, on patches large enough for fast diagonalization. It needs 5 GB. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Grid"/>
    <Parameter name="Patches" type="string" value="2 2 2"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="28"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Diffusion" type="string" value="sin(20*x)*sin(17*y)*sin(19*z) &gt; 0.3 ? 1e4 : 1"/>
  </ParameterList>
</ParameterList>
