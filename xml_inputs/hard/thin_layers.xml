<!-- Thin patches, stacked. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="File" type="string" value="thin_layers.g2"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="2"/>
    <Parameter name="Subdivisions" type="int" value="6"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Source" type="string" value="1 + x*y*sin(200*z)"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="wall">
        <Parameter name="Where" type="string" value="x &lt; 1e-9"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
